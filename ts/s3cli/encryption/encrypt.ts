import { ByteReader, type Bytes } from './byte-reader.js';
import { sealChunk } from './chunk-cipher.js';
import { createHeader } from './header.js';
import type { Keyring } from './keyring.js';
import { CHUNK_BYTES } from './layout.js';

/**
 * Rejects, before the source is touched, where there is no usable key. Each call draws a new key, so the same
 * plaintext never gives the same bytes twice.
 */
export async function encrypt(source: Bytes, keyring: Keyring): Promise<AsyncGenerator<Uint8Array>> {
  const { header, key } = await createHeader(keyring);
  return sealChunks(source, header, key);
}

/** Whoever uses a header twice must see to it that the plaintext is the same, or GCM's nonces are reused. */
export async function* sealChunks(source: Bytes, header: Buffer, key: Buffer): AsyncGenerator<Uint8Array> {
  const reader = new ByteReader(source);
  try {
    for (let index = 0, last = false; !last; index++) {
      const plain = await reader.read(CHUNK_BYTES);
      last = plain.length < CHUNK_BYTES;
      if (index === 0) yield header;
      yield sealChunk(key, index, plain);
    }
  } finally {
    await reader.close();
  }
}

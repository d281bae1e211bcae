import { ByteReader, type Bytes } from './byte-reader.js';
import { openChunk } from './chunk-cipher.js';
import { openHeader } from './header.js';
import type { Keyring } from './keyring.js';
import { CHUNK_BYTES, HEADER_BYTES, SEALED_BYTES } from './layout.js';
import { looksEncrypted } from './recognise.js';

/** Yields authenticated plaintext only. The file is known to be whole once the iteration ends without an error. */
export async function* decrypt(source: Bytes, keyring: Keyring): AsyncGenerator<Uint8Array> {
  const reader = new ByteReader(source);
  try {
    yield* openChunks(reader, await openHeader(await reader.read(HEADER_BYTES), keyring));
  } finally {
    await reader.close();
  }
}

/** As `decrypt` for a stream that starts as an encrypted file does. Any other passes through. */
export async function* decryptIfEncrypted(source: Bytes, keyring: Keyring): AsyncGenerator<Uint8Array> {
  const reader = new ByteReader(source);
  try {
    const start = await reader.read(HEADER_BYTES);
    if (looksEncrypted(start)) return yield* openChunks(reader, await openHeader(start, keyring));
    if (start.length > 0) yield start;
    if (start.length === HEADER_BYTES) yield* reader.rest();
  } finally {
    await reader.close();
  }
}

async function* openChunks(reader: ByteReader, key: Buffer): AsyncGenerator<Uint8Array> {
  for (let index = 0, last = false; !last; index++) {
    const plain = openChunk(key, index, await reader.read(SEALED_BYTES));
    last = plain.length < CHUNK_BYTES;
    if (plain.length > 0) yield plain;
  }
}

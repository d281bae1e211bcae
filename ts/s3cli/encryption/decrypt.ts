import { ByteReader, type Bytes } from './byte-reader.js';
import { openChunk } from './chunk-cipher.js';
import { damaged } from './encryption-errors.js';
import { openHeader } from './header.js';
import type { Keyring } from './keyring.js';
import { CHUNK_BYTES, HEADER_BYTES, SEALED_BYTES, type Span, storedRange } from './layout.js';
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

/**
 * Yields the plaintext of `range`. `source` holds the stored bytes that `storedRange(range, stored)` names, `key`
 * comes from `openHeader`, and `stored` is the size of the whole object.
 */
export async function* decryptRange(
  source: Bytes,
  key: Buffer,
  range: Span,
  stored: number,
): AsyncGenerator<Uint8Array> {
  const reader = new ByteReader(source);
  try {
    const { start, end } = storedRange(range, stored);
    for (let at = start; at <= end; at += SEALED_BYTES) {
      const index = (at - HEADER_BYTES) / SEALED_BYTES;
      const size = Math.min(SEALED_BYTES, end + 1 - at);
      const sealed = await reader.read(size);
      if (sealed.length < size) throw damaged('It is shorter than the store says');
      const offset = index * CHUNK_BYTES;
      const plain = openChunk(key, index, sealed).subarray(Math.max(range.start - offset, 0), range.end + 1 - offset);
      if (plain.length > 0) yield plain;
    }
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

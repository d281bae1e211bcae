import { createCipheriv } from 'node:crypto';

export const KIB = 1024;
export const MIB = 1024 * KIB;
/** More than the 8 MiB that S3 clients send in one part. */
export const MULTIPART_SIZE = 9 * MIB + 1;

const ZEROS = new Uint8Array(64 * KIB);

/** The same bytes for the same seed, with no period, so that a swapped or repeated chunk shows. */
export function noise(size: number, seed = 0): Uint8Array {
  const cipher = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  const bytes = new Uint8Array(size);
  // In pieces, which stay in the processor's cache.
  for (let start = 0; start < size; start += ZEROS.length)
    bytes.set(cipher.update(ZEROS.subarray(0, size - start)), start);
  return bytes;
}

/** The bytes as a stream of unknown length, which then throws `failure` if there is one. */
export async function* chunked(bytes: Uint8Array, chunkSize: number, failure?: Error): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += chunkSize) yield bytes.slice(start, start + chunkSize);
  if (failure) throw failure;
}

/** `k0000`, `k0001` and so on, which sort as they count. */
export function numberedKeys(count: number, stem = 'k'): string[] {
  return Array.from({ length: count }, (_, index) => stem + String(index).padStart(4, '0'));
}

export const HEADERS = {
  contentType: 'text/csv; charset=utf-8',
  contentDisposition: 'attachment; filename="report 1.csv"',
  contentLanguage: 'de-CH',
  cacheControl: 'public, max-age=60',
};

/** Those fields of an object's info that `HEADERS` sets. */
export function headersOf(info: Partial<typeof HEADERS>): Partial<typeof HEADERS> {
  const { contentType, contentDisposition, contentLanguage, cacheControl } = info;
  return { contentType, contentDisposition, contentLanguage, cacheControl };
}

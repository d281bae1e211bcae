import { type ObjectStore, StorageError } from '../../storage/index.js';
import { ignoring } from './failures.js';

/** The first `length` bytes, or all of a shorter object. Without ranges, the download is cut off once they are in. */
export async function readMagicBytes(store: ObjectStore, key: string, length: number): Promise<Buffer> {
  if (!Number.isSafeInteger(length) || length < 0) {
    throw new StorageError('InvalidArgument', 'The length of magic bytes is a whole number, 0 or more.', { key });
  }
  const options = store.capabilities.ranges ? { range: { start: 0, end: Math.max(length - 1, 0) } } : undefined;
  // An empty object has no range at all.
  const object = await store.get(key, options).catch(ignoring('InvalidRange'));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of object ?? []) {
    chunks.push(chunk);
    size += chunk.length;
    // A range is read to its end, which keeps the connection open for the next request.
    if (!options && size >= length) break;
  }
  return Buffer.concat(chunks, Math.min(size, length));
}

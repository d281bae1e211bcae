import type { ObjectInfo, ObjectStore } from '../../storage/index.js';

const START_BYTES = 8;

/** By the metadata or, where there is none because a store or a tool dropped it, by the object's first bytes. */
export async function isEncryptedObject(store: ObjectStore, info: ObjectInfo, signal?: AbortSignal): Promise<boolean> {
  const { isEncrypted, looksEncrypted, storedSize } = await import('../encryption/index.js');
  if (isEncrypted(info)) return true;
  if (Object.keys(info.metadata).length > 0 || info.size < storedSize(0)) return false;
  const range = store.capabilities.ranges ? { start: 0, end: START_BYTES - 1 } : undefined;
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of await store.get(info.key, { range, signal })) {
      start = Buffer.concat([start, chunk.subarray(0, START_BYTES)]);
      if (start.length >= START_BYTES) break;
    }
  } catch {
    // An archived object has a head but no bytes to read.
    signal?.throwIfAborted();
  }
  return looksEncrypted(start);
}

import type { Bucket } from '../../../ts/bucket/index.js';
import type { ListOptions } from '../../../ts/storage/index.js';

export async function fill(bucket: Bucket, keys: string[]) {
  await Promise.all(keys.map((key) => bucket.store.put(key, key)));
}

export const numbered = (prefix: string, count: number) =>
  Array.from({ length: count }, (_, index) => `${prefix}${String(index).padStart(4, '0')}`);

export async function collect(keys: AsyncIterable<string>) {
  const all: string[] = [];
  for await (const key of keys) all.push(key);
  return all;
}

/** The options of each page that the bucket's store is asked for from now on. */
export function recordListings({ store }: Bucket) {
  const calls: ListOptions[] = [];
  const list = store.list.bind(store);
  store.list = (options = {}) => {
    calls.push(options);
    return list(options);
  };
  return calls;
}

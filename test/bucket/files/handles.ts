import { type Bucket, SmartBucket } from '../../../ts/bucket/index.js';
import { registerProvider } from '../../../ts/storage/index.js';
import { createProvider } from '../../../ts/storage/providers/memory/index.js';

export const put = (bucket: Bucket, path: string, contents: string | Buffer = path) =>
  bucket.fastPut({ path, contents });

/** A new handle, which holds no lock. */
export const open = async (bucket: Bucket, path: string) => (await bucket.getBaseDirectory()).getFile({ path });

export const trashed = async (bucket: Bucket, path: string) =>
  (await bucket.getBaseDirectory()).getFile({ path, getFromTrash: true });

export const read = async (bucket: Bucket, path: string) => (await bucket.store.get(path)).text();

export const keys = (bucket: Bucket) => bucket.listAllObjectsArray();

export const names = (entries: { name: string }[]) => entries.map(({ name }) => name);

export async function note(bucket: Bucket, path: string, key: string, value: unknown) {
  await (await (await open(bucket, path)).getMetaData()).storeCustomMetaData({ key, value });
}

export async function noted(bucket: Bucket, path: string, key: string) {
  return (await (await open(bucket, path)).getMetaData()).getCustomMetaData({ key });
}

registerProvider('bare', async () => ({
  createProvider: () => {
    const memory = createProvider({ provider: 'memory' });
    return {
      capabilities: {},
      put: memory.put.bind(memory),
      get: memory.get.bind(memory),
      head: memory.head.bind(memory),
      delete: memory.delete.bind(memory),
      list: memory.list.bind(memory),
      close: memory.close.bind(memory),
    };
  },
}));

/** A bucket on a provider that has no optional capability. */
export function bareBucket() {
  return new SmartBucket({ provider: 'bare', bucket: 'bare' }).getBucketByName('bare');
}

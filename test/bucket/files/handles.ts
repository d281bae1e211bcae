import { Bucket } from '../../../ts/bucket/index.js';
import { type Capabilities, ObjectStore } from '../../../ts/storage/index.js';
import { createProvider } from '../../../ts/storage/providers/memory/index.js';
import { openBucket } from '../on-every-store.js';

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

/** A bucket on a provider that has only the given capabilities. */
export async function bareBucket(capabilities: Partial<Capabilities> = {}) {
  const { smartBucket } = await openBucket('memory');
  const provider = Object.assign(await createProvider({ provider: 'memory' }), { capabilities });
  return new Bucket(smartBucket, 'bare', new ObjectStore(provider));
}

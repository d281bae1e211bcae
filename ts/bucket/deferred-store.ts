import { type Capabilities, ObjectStore } from '../storage/index.js';

const openers = new WeakMap<ObjectStore, () => Promise<ObjectStore>>();

/** The bucket's real store, whose capabilities can be relied on. */
export async function storeOf({ store }: { store: ObjectStore }): Promise<ObjectStore> {
  return openers.get(store)?.() ?? store;
}

/**
 * Stands in for a store that has not loaded yet, since `new Bucket(…)` cannot wait. It passes on whatever it is
 * asked, and the real store refuses what it cannot do.
 */
export function deferredStore(open: () => Promise<ObjectStore>): ObjectStore {
  const standIn = new ObjectStore({
    name: 'deferred',
    capabilities: {
      ranges: true,
      conditionalReads: true,
      conditionalWrites: true,
      conditionalDeletes: true,
      metadata: true,
      contentHeaders: true,
      delimiter: true,
      copy: true,
      deleteMany: true,
      presign: true,
      buckets: true,
      resume: true,
      publicRead: true,
      publicUrl: true,
      expiry: true,
      storageClass: true,
    } satisfies Capabilities,
    put: async (key, body, options) => (await open()).put(key, body, options),
    async get(key, options) {
      const object = await (await open()).get(key, options);
      return { info: { ...object }, range: object.range, body: object, release: () => object.cancel() };
    },
    head: async (key, options) => (await open()).head(key, options),
    delete: async (key, options) => (await open()).delete(key, options),
    deleteMany: async (keys, options) => (await (await open()).deleteMany(keys, options)).failed,
    list: async (options) => (await open()).list(options),
    copy: async (from, to, options) => (await open()).copy(from, to, options),
    partInfo: async (key, part, options) => (await open()).partInfo(key, part, options),
    presign: async (key, options) => (await open()).presign(key, options),
    publicUrl: async (key, options) => (await open()).publicUrl(key, options),
    abandonPut: async (key, token, options) => (await open()).abandonPut(key, token, options),
    buckets: {
      list: async (options) => (await open()).buckets.list(options),
      create: async (name, options) => (await open()).buckets.create(name, options),
      remove: async (name, options) => (await open()).buckets.remove(name, options),
    },
    close: async () => {},
  });
  // Only the real store knows what a copy can keep of its source, and whether a move's delete can have a condition.
  standIn.copyFrom = async (origin, from, to, options) =>
    (await open()).copyFrom(await storeOf({ store: origin }), from, to, options);
  standIn.move = async (from, to, options) => (await open()).move(from, to, options);
  openers.set(standIn, open);
  return standIn;
}

import { resolve } from 'node:path';
import { checkBucketName, unsupported } from '../check-options.js';
import { ObjectStore } from '../object-store.js';
import { configOf } from '../open-store.js';
import type { BucketAdmin, Provider } from '../provider.js';
import { loadProvider } from '../registry.js';
import { bucketExists, noSuchBucket } from '../storage-error.js';
import type { CustomConfig, StoreConfig } from '../store-config.js';

/** Stands in where a provider must be given a bucket and only its administration is used. */
export const NO_BUCKET = 'no-bucket';

/** The name of a service's only bucket, where the config gives none. */
const SOLE_BUCKET = 'default';

/** One kind of service, once its code has loaded. */
export interface Backend {
  buckets: BucketAdmin;
  /** Makes no request, and creates nothing. */
  open(bucket: string): Promise<ObjectStore>;
  close(): Promise<void>;
}

const BUILT_IN = new Map<string, (config: CustomConfig) => Promise<Backend>>([
  ['memory', memoryBackend],
  ['fs', fsBackend],
]);

export async function openBackend(target: string | URL | StoreConfig): Promise<Backend> {
  const config = await configOf(target);
  return (BUILT_IN.get(config.provider) ?? customBackend)(config);
}

/** A store for each bucket, and one more for their administration. Each is closed with the backend. */
export function backendOf(admin: Provider, create: (bucket: string) => Provider | Promise<Provider>): Backend {
  const first = new ObjectStore(admin);
  const stores = new Map<string, Promise<ObjectStore>>();
  return {
    buckets: first.buckets,
    async open(bucket) {
      checkBucketName(bucket);
      let store = stores.get(bucket);
      if (!store) {
        store = (async () => new ObjectStore(await create(bucket)))();
        stores.set(bucket, store);
        store.catch(() => stores.delete(bucket));
      }
      return store;
    },
    async close() {
      const opened = await Promise.all([...stores.values()].map((store) => store.catch(() => undefined)));
      await Promise.all([...opened, first].map((store) => store?.close()));
    },
  };
}

/** A service that is one store. Closing it is left to the caller. */
export function soleBackend(store: ObjectStore, name = SOLE_BUCKET): Backend {
  const refusal = (): Error => unsupported(store, `other buckets than "${name}" here`, 'buckets');
  return {
    buckets: {
      list: async () => [{ name }],
      create: (bucket) => Promise.reject(bucket === name ? bucketExists(name) : refusal()),
      remove: (bucket) => Promise.reject(bucket === name ? refusal() : noSuchBucket(String(bucket))),
    },
    open: (bucket) => (bucket === name ? Promise.resolve(store) : Promise.reject(noSuchBucket(String(bucket)))),
    close: async () => {},
  };
}

async function memoryBackend(config: CustomConfig): Promise<Backend> {
  const { createProvider, MemoryProvider, processBuckets } = await import('../providers/memory/index.js');
  await createProvider(config).close();
  const named: typeof processBuckets = config.bucket === undefined ? new Map() : processBuckets;
  const backend = backendOf(new MemoryProvider(undefined, named), (bucket) => new MemoryProvider(bucket, named));
  if (named === processBuckets) return backend;
  return { ...backend, close: () => backend.close().finally(() => named.clear()) };
}

async function fsBackend(config: CustomConfig): Promise<Backend> {
  const { createProvider } = await loadProvider('fs');
  // Buckets are opened later, when the working directory may be another.
  const isLocal = typeof config.root === 'string' && config.root !== '' && config.fileSystem === undefined;
  const fixed = isLocal ? { ...config, root: resolve(config.root as string) } : config;
  const create = (bucket: string): Provider | Promise<Provider> => createProvider({ ...fixed, bucket });
  return backendOf(await create(NO_BUCKET), create);
}

/** Without a `bucket` setting to vary, every name would lead to the same objects. */
async function customBackend(config: CustomConfig): Promise<Backend> {
  const module = await loadProvider(config.provider);
  const provider = await module.createProvider(config);
  const named = typeof config.bucket === 'string' ? config.bucket : undefined;
  if (named !== undefined && provider?.capabilities?.buckets) {
    return backendOf(provider, (bucket) => module.createProvider({ ...config, bucket }));
  }
  const store = new ObjectStore(provider);
  return { ...soleBackend(store, named), close: () => store.close() };
}

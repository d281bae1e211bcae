import { ObjectStore } from '../object-store.js';
import { openStore } from '../open-store.js';
import { pluginFactoryOf } from '../plugin-registry.js';
import { type ProviderPlugin, pluginToProvider } from '../providers/plugin/index.js';
import { type BucketConfig, type StorageProvider, toStoreConfig } from './bucket-config.js';
import { storeToPlugin } from './store-to-plugin.js';

/** One bucket, through both interfaces. It holds no copy of the config, which may have secrets. */
export interface BucketInstance {
  readonly provider: StorageProvider;
  readonly bucketName: string;
  /** The registered plugin itself, or the eight methods over `store`. */
  readonly plugin: ProviderPlugin;
  /** For streams, ranges, metadata and the rest. `resetBucket` closes it. */
  readonly store: ObjectStore;
}

export async function openBucket(config: BucketConfig): Promise<BucketInstance> {
  const { provider, bucketName } = config;
  const createPlugin = pluginFactoryOf(provider);
  if (createPlugin) {
    const plugin = await createPlugin(config);
    return { provider, bucketName, plugin, store: new ObjectStore(pluginToProvider(plugin, bucketName, provider)) };
  }
  const store = await openStore(toStoreConfig(config));
  return { provider, bucketName, plugin: storeToPlugin(store), store };
}

import { ObjectStore } from './object-store.js';
import { loadProvider, providerOfScheme } from './registry.js';
import { StorageError, toStorageError } from './storage-error.js';
import type { CustomConfig, StoreConfig } from './store-config.js';

/**
 * Opens `memory:`, `file:./data`, `s3://bucket/prefix?endpoint=…` or a config, loading only that provider.
 * It makes no request: a wrong key or a missing bucket shows on first use. A bad URL or config is `InvalidConfig`.
 */
export async function openStore(target: string | URL | StoreConfig): Promise<ObjectStore> {
  try {
    const config = await configOf(target);
    const module = await loadProvider(config.provider);
    return new ObjectStore(await module.createProvider(config));
  } catch (error) {
    throw toStorageError(error, { action: 'open the store' }, 'InvalidConfig');
  }
}

export async function configOf(target: string | URL | StoreConfig): Promise<CustomConfig> {
  const config = typeof target === 'string' || target instanceof URL ? await parseUrl(String(target)) : target;
  if (typeof config?.provider !== 'string') throw notAStore();
  return config as CustomConfig;
}

async function parseUrl(url: string): Promise<CustomConfig> {
  // One letter before the colon is a Windows drive, not a scheme.
  const scheme = /^([a-z][a-z0-9+.-]+):/i.exec(url)?.[1];
  if (!scheme) throw notAStore();
  const provider = providerOfScheme(scheme.toLowerCase());
  const module = await loadProvider(provider);
  return { ...(module.parseUrl?.(url) ?? { url }), provider };
}

/** Does not repeat the target, which may hold a secret. */
function notAStore(): StorageError {
  const forms = '"memory:", "file:./folder", "s3://bucket/prefix?endpoint=URL" or a config with a "provider"';
  return new StorageError('InvalidConfig', `That does not name a store. Use ${forms}.`);
}

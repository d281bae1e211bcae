import type { Provider } from './provider.js';
import { PRESET_NAMES } from './providers/s3/presets.js';
import { quote, StorageError } from './storage-error.js';
import type { CustomConfig } from './store-config.js';

export interface ProviderModule {
  /** Gets the config as the user wrote it, and should refuse a bad one with `InvalidConfig`. */
  createProvider(config: CustomConfig): Provider | Promise<Provider>;
  /** Turns a URL of this provider's scheme into settings. Without it, the config is `{ provider, url }`. */
  parseUrl?(url: string): Record<string, unknown>;
}

export type ProviderLoader = () => ProviderModule | Promise<ProviderModule>;

const loaders = new Map<string, ProviderLoader>([
  ['memory', () => import('./providers/memory/index.js')],
  ['fs', () => import('./providers/fs/index.js')],
  ['s3', loadS3],
  ...PRESET_NAMES.map((preset): [string, ProviderLoader] => [preset, loadS3]),
]);

/** URL schemes that are not their provider's name. */
const SCHEMES = new Map([['file', 'fs']]);

/**
 * Makes `openStore` know `{ provider: name }` and `name:` URLs. Pass a function to load the module on first use.
 * A name can be registered once.
 */
export function registerProvider(name: string, module: ProviderModule | ProviderLoader): void {
  if (typeof name !== 'string' || !/^[a-z][a-z0-9+.-]+$/.test(name)) {
    const advice = 'Use two or more lower-case letters, digits or hyphens, as in a URL scheme.';
    throw new StorageError('InvalidConfig', `${quote(String(name))} cannot name a provider. ${advice}`);
  }
  if (loaders.has(name) || SCHEMES.has(name)) {
    throw new StorageError('InvalidConfig', `A provider named ${quote(name)} exists already. Choose another name.`);
  }
  loaders.set(name, typeof module === 'function' ? module : () => module);
}

export function providerOfScheme(scheme: string): string {
  return SCHEMES.get(scheme) ?? scheme;
}

export async function loadProvider(name: string): Promise<ProviderModule> {
  const load = loaders.get(name);
  if (load) return load();
  const advice = `Use one of ${[...loaders.keys()].join(', ')}, or add it with registerProvider or registerPlugin.`;
  throw new StorageError('InvalidConfig', `There is no provider ${quote(name)}. ${advice}`);
}

function loadS3(): Promise<ProviderModule> {
  return import('./providers/s3/index.js');
}

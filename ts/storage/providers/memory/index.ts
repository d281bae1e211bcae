import { checkBucketName } from '../../check-options.js';
import type { Provider } from '../../provider.js';
import { readSettings, splitUrl } from '../../settings.js';
import type { CustomConfig, MemoryConfig } from '../../store-config.js';
import { MemoryProvider } from './memory-provider.js';

export function parseUrl(url: string): Record<string, unknown> {
  const { location, query } = splitUrl(url);
  return { bucket: location.replace(/^\/\/|\/$/g, '') || undefined, ...query };
}

export function createProvider(config: CustomConfig): Provider {
  const { bucket } = readSettings<MemoryConfig>(config, { bucket: 'string' });
  if (bucket !== undefined) checkBucketName(bucket, 'InvalidConfig');
  return new MemoryProvider(bucket);
}

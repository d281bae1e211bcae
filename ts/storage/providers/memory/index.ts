import { checkBucketName } from '../../check-options.js';
import type { Provider } from '../../provider.js';
import { readSettings, splitUrl } from '../../settings.js';
import type { CustomConfig, MemoryConfig } from '../../store-config.js';
import { MemoryBucket } from './memory-bucket.js';
import { MemoryProvider, processBuckets } from './memory-provider.js';

export { MemoryProvider, processBuckets };

export function parseUrl(url: string): Record<string, unknown> {
  const { location, query } = splitUrl(url);
  return { bucket: location.replace(/^\/\/|\/$/g, '') || undefined, ...query };
}

export function createProvider(config: CustomConfig): Provider {
  const { bucket } = readSettings<MemoryConfig>(config, { bucket: 'string' });
  if (bucket !== undefined) checkBucketName(bucket, 'InvalidConfig');
  if (bucket !== undefined && !processBuckets.has(bucket)) processBuckets.set(bucket, new MemoryBucket());
  return new MemoryProvider(bucket, processBuckets);
}

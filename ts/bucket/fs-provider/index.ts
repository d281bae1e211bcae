export { SmartFsProviderBucket } from './bucket-provider.js';
export type { IBucketProviderOptions } from './provider-options.js';

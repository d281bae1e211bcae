import type { ErrorTable } from '../protocol/index.js';

export const versioningErrors = {
  IllegalVersioningConfigurationException: [400, 'The versioning configuration must have a Status.'],
  InvalidBucketState: [409, 'The request is not valid in the current state of the bucket.'],
} as const satisfies ErrorTable;

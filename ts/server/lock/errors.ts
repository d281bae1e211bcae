import type { ErrorTable } from '../protocol/index.js';

export const lockErrors = {
  InvalidRetentionPeriod: [400, 'The default retention period must be from 1 day to 100 years.'],
  NoSuchObjectLockConfiguration: [404, 'The object has no such object lock setting.'],
  ObjectLockConfigurationNotFoundError: [404, 'Object lock is not enabled for this bucket.'],
} as const satisfies ErrorTable;

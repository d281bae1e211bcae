/// <reference types="node" preserve="true" />

export type { IClusterConfig, IClusterStatus } from '../cluster/index.js';
// What `tstest-kit/server` exports.
export type { Clock, ISmartStorageConfig, IStorageCredential } from './config.js';
export type { IStorageDescriptor } from './descriptor.js';
export type { OperationName } from './http/index.js';
export { type ConfigSources, loadConfig } from './operator/index.js';
export type { S3ErrorCode } from './protocol/index.js';
export { SmartStorage } from './smart-storage.js';
export type {
  BucketSeed,
  FaultRule,
  Faults,
  LoggedRequest,
  RequestFilter,
  RequestLog,
  RequestTotals,
  Seed,
  SeedObject,
  SeedResult,
  ServerClock,
  Snapshot,
} from './testing/index.js';

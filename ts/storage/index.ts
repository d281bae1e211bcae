/// <reference types="node" preserve="true" />
export type { DeleteManyResult } from './delete-many.js';
export {
  type BucketConfig,
  type BucketInstance,
  checkBucketAuth,
  deleteFile,
  fileExists,
  getBucket,
  initBucket,
  listBuckets,
  listFiles,
  moveFile,
  readBuffer,
  readFile,
  resetBucket,
  type StorageProvider,
  writeFile,
} from './named-buckets/index.js';
export { ObjectStore } from './object-store.js';
export { openStore } from './open-store.js';
export { type PluginLoader, registerPlugin } from './plugin-registry.js';
export type {
  BucketAdmin,
  BucketInfo,
  ByteRange,
  CallOptions,
  Capabilities,
  ContentHeaders,
  CopyOptions,
  DeleteFailure,
  DeleteOptions,
  GetOptions,
  HeadOptions,
  KeepOptions,
  ListedObject,
  ListOptions,
  ListPage,
  ObjectAttributes,
  ObjectInfo,
  PartInfo,
  PresignOptions,
  Provider,
  ProviderBody,
  ProviderCopyOptions,
  ProviderCopyResult,
  ProviderObject,
  PutOptions,
  PutResult,
  ResolvedRange,
  ResumeOptions,
  WriteConditions,
} from './provider.js';
export {
  type PluginConfig,
  type PluginFactory,
  type PluginModule,
  type ProviderPlugin,
  pluginToProvider,
} from './providers/plugin/index.js';
export { observeS3Requests, type S3Request } from './providers/s3/observe-requests.js';
export type { PutBody } from './put-source.js';
export { type ProviderLoader, type ProviderModule, registerProvider } from './registry.js';
export { StorageService } from './service/index.js';
export { StorageError, type StorageErrorCode } from './storage-error.js';
export type { CustomConfig, FsConfig, MemoryConfig, S3Config, S3Credentials, StoreConfig } from './store-config.js';
export type { StoredObject } from './stored-object.js';

/// <reference types="node" preserve="true" />
export { Bucket } from './bucket.js';
export {
  Directory,
  File,
  type IFileTypeResult,
  type IPathDecriptor,
  type ITrashedFile,
  type ITreeEntry,
  MetaData,
  Trash,
} from './files/index.js';
export { type IBucketProviderOptions, SmartFsProviderBucket } from './fs-provider/index.js';
export { type IListCursorOptions, type IListCursorResult, ListCursor } from './listing/index.js';
export { SmartBucket, type SmartBucketTarget } from './smart-bucket.js';
export type { IStorageDescriptor } from './storage-descriptor.js';
export {
  BucketWatcher,
  type IBucketWatcherOptions,
  type IS3ChangeEvent,
  type IS3ObjectState,
  type IStorageChangeEvent,
  type IStorageObjectState,
  type TBucketWatcherMode,
} from './watch/index.js';

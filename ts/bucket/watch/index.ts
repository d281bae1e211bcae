export { BucketWatcher } from './bucket-watcher.js';
export type { IS3ChangeEvent, IS3ObjectState, IStorageChangeEvent, IStorageObjectState } from './changes-between.js';
export type { IBucketWatcherOptions, TBucketWatcherMode } from './watcher-options.js';

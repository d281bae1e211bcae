export type { Blobs } from './blobs.js';
export {
  addBucket,
  allBuckets,
  checkBucketName,
  findBucket,
  refreshBucket,
  removeBucket,
  requireBucket,
  updateBucket,
} from './buckets.js';
export type { CatalogReader } from './catalog.js';
export type { Content } from './content.js';
export { MemoryBlobs } from './memory-blobs.js';
export { MemoryCatalog } from './memory-catalog.js';
export {
  addDeleteMarker,
  findObject,
  pageOfObjects,
  removeVersion,
  requireObject,
  storeObject,
  updateObject,
} from './objects.js';
export { openStore } from './open-store.js';
export { OWN_FOLDER } from './own-folder.js';
export { pageOfVersions } from './page-of-versions.js';
export type * from './records.js';
export type { PageQuery } from './scan-page.js';
export type { StoreSnapshot } from './snapshots.js';
export { type Change, Store } from './store.js';
export { addUpload, findUpload, pageOfUploads, partsOf, removeUpload, requireUpload, storePart } from './uploads.js';
export { findVersion, isLocked, NULL_VERSION, versionsOf } from './versions.js';

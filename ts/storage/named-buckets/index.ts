export type { BucketConfig, StorageProvider } from './bucket-config.js';
export { getBucket, initBucket, listBuckets, resetBucket } from './buckets.js';
export {
  checkBucketAuth,
  deleteFile,
  fileExists,
  listFiles,
  moveFile,
  readBuffer,
  readFile,
  writeFile,
} from './files.js';
export type { BucketInstance } from './open-bucket.js';

export { createBuckets, emptyBuckets, listBuckets, removeBuckets } from './manage-buckets.js';

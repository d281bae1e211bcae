export { createBucket, deleteBucket, getBucketLocation, headBucket, listBuckets } from './buckets.js';
export { commitObject } from './commit-object.js';
export { completeMultipartUpload } from './complete-multipart-upload.js';
export { checkWriteConditions } from './conditions.js';
export { copyObject } from './copy-object.js';
export { deleteObject, deleteObjects } from './delete-objects.js';
export * from './fixed-configuration.js';
export { getObject, headObject } from './get-object.js';
export { getObjectAttributes } from './get-object-attributes.js';
export { isAllowed } from './is-allowed.js';
export { listObjects, listObjectsV2 } from './list-objects.js';
export { listMultipartUploads, listParts } from './list-uploads.js';
export { abortMultipartUpload, createMultipartUpload, uploadPart, uploadPartCopy } from './multipart.js';
export { checkHeader, readObjectSettings, STORED_HEADERS } from './object-settings.js';
export { keyEncoder, pageQuery } from './parameters.js';
export { putObject } from './put-object.js';
export {
  accountElement,
  commonPrefixElements,
  listedObjectFields,
  storedObjectHeaders,
  timeField,
  versionHeaders,
} from './response-fields.js';

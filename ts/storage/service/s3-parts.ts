// All of S3Service that needs the SDK, as one lazy import.
export { S3Client } from '@aws-sdk/client-s3';
export { S3Connection } from '../providers/s3/s3-connection.js';
export { s3Provider } from '../providers/s3/s3-provider.js';
export { sendDirectly } from '../providers/s3/send-directly.js';

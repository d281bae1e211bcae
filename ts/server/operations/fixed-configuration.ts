// Reads of settings that cannot be changed here. Each gives what S3 gives for a bucket where the setting was never
// made, which is the truth, and lets tools that read a whole bucket's configuration do so.
import type { Operation } from '../context.js';
import { field, S3Error, type S3ErrorCode, xmlDocument } from '../protocol/index.js';

function answers(root: string, content = ''): Operation {
  return () => ({ body: xmlDocument(root, content) });
}

function lacks(code: S3ErrorCode): Operation {
  return ({ bucket }) => {
    throw new S3Error(code, undefined, { BucketName: bucket.name });
  };
}

export const getBucketAccelerateConfiguration = answers('AccelerateConfiguration');
export const getBucketLogging = answers('BucketLoggingStatus');
export const getBucketNotificationConfiguration = answers('NotificationConfiguration');
export const getBucketRequestPayment = answers('RequestPaymentConfiguration', field('Payer', 'BucketOwner'));
export const getBucketReplication = lacks('ReplicationConfigurationNotFoundError');
export const getBucketWebsite = lacks('NoSuchWebsiteConfiguration');

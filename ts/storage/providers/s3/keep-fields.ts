import type { PutObjectRequest, StorageClass } from '@aws-sdk/client-s3';
import type { KeepOptions } from '../../provider.js';
import { expiryTagging } from './expiry-rules.js';

type KeepFields = Pick<PutObjectRequest, 'ACL' | 'Tagging' | 'StorageClass'>;

/** A private object is sent with no ACL at all, which every bucket takes. */
export function keepFields(options: KeepOptions): KeepFields {
  const fields: KeepFields = {};
  if (options.public) fields.ACL = 'public-read';
  if (options.expiresInDays) fields.Tagging = expiryTagging(options.expiresInDays);
  if (options.storageClass) fields.StorageClass = options.storageClass as StorageClass;
  return fields;
}

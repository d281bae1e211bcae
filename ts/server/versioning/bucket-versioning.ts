import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { field, notImplemented, S3Error, xmlDocument } from '../protocol/index.js';
import { updateBucket } from '../store/index.js';

export function getBucketVersioning({ bucket }: BucketContext): Result {
  return { body: xmlDocument('VersioningConfiguration', field('Status', bucket.versioning)) };
}

export async function putBucketVersioning(context: BucketContext): Promise<Result> {
  const document = await receiveXml(context, 'VersioningConfiguration');
  const versioning = document.textOf('Status')?.trim();
  const mfaDelete = document.textOf('MfaDelete')?.trim() ?? 'Disabled';
  if (mfaDelete === 'Enabled') throw notImplemented('MFA delete');
  if (mfaDelete !== 'Disabled') throw new S3Error('MalformedXML', 'MfaDelete must be Enabled or Disabled.');
  if (versioning === undefined) throw new S3Error('IllegalVersioningConfigurationException');
  if (versioning !== 'Enabled' && versioning !== 'Suspended') {
    throw new S3Error('MalformedXML', 'Status must be Enabled or Suspended.');
  }
  await context.store.transact((change) => {
    const { objectLock } = updateBucket(change, context.bucket, { versioning });
    if (objectLock && versioning === 'Suspended') {
      throw new S3Error('InvalidBucketState', 'Versioning cannot be suspended in a bucket with object lock.');
    }
  });
  return {};
}

import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { element, field, S3Error, xmlDocument } from '../protocol/index.js';
import { type BucketRecord, refreshBucket, updateBucket } from '../store/index.js';
import { grantsOnly } from './grants.js';
import type { Ownership } from './records.js';

export const OWNERSHIPS: Ownership[] = ['BucketOwnerEnforced', 'BucketOwnerPreferred', 'ObjectWriter'];

/** ACLs cannot be turned off while the bucket's own gives anyone else access. */
export function checkOwnership({ ownership, acl, owner }: Pick<BucketRecord, 'ownership' | 'acl' | 'owner'>): void {
  if (ownership !== 'BucketOwnerEnforced' || !acl || grantsOnly(acl, owner)) return;
  throw new S3Error('InvalidBucketAclWithObjectOwnership');
}

export async function putBucketOwnershipControls(context: BucketContext): Promise<Result> {
  const rules = (await receiveXml(context, 'OwnershipControls')).all('Rule');
  const ownership = OWNERSHIPS.find((name) => name === rules[0]?.textOf('ObjectOwnership')?.trim());
  if (!ownership || rules.length > 1) {
    throw new S3Error('MalformedXML', `Give one Rule, whose ObjectOwnership is one of ${OWNERSHIPS.join(', ')}.`);
  }
  await context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    checkOwnership({ ...bucket, ownership });
    updateBucket(change, bucket, { ownership });
  });
  return {};
}

export function getBucketOwnershipControls({ bucket: { name, ownership } }: BucketContext): Result {
  if (!ownership) throw new S3Error('OwnershipControlsNotFoundError', undefined, { BucketName: name });
  return { body: xmlDocument('OwnershipControls', element('Rule', field('ObjectOwnership', ownership))) };
}

export async function deleteBucketOwnershipControls({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { ownership: undefined }));
  return { status: 204 };
}

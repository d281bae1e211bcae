import { findUpload, type UploadRecord } from '../store/index.js';
import { ANONYMOUS } from './accounts.js';
import { effectiveGrants, isGranted, ownerOf } from './grants.js';
import { policyOf, type Question } from './policy/index.js';
import type { Permission } from './records.js';

/** The actions that an object's owner controls, and the grant on the object that allows each. */
export const OBJECT_PERMISSIONS: ReadonlyMap<string, Permission> = new Map([
  ['s3:GetObject', 'READ'],
  ['s3:GetObjectVersion', 'READ'],
  ['s3:GetObjectAttributes', 'READ'],
  ['s3:GetObjectVersionAttributes', 'READ'],
  ['s3:GetObjectAcl', 'READ_ACP'],
  ['s3:GetObjectVersionAcl', 'READ_ACP'],
  ['s3:PutObjectAcl', 'WRITE_ACP'],
  ['s3:PutObjectVersionAcl', 'WRITE_ACP'],
]);

/** The bucket's owner controls every other action. A grant on the bucket allows these. */
const BUCKET_PERMISSIONS: ReadonlyMap<string, Permission> = new Map([
  ['s3:ListBucket', 'READ'],
  ['s3:ListBucketVersions', 'READ'],
  ['s3:ListBucketMultipartUploads', 'READ'],
  ['s3:PutObject', 'WRITE'],
  ['s3:DeleteObject', 'WRITE'],
  ['s3:GetBucketAcl', 'READ_ACP'],
  ['s3:PutBucketAcl', 'WRITE_ACP'],
]);

/** Whoever began an upload may do these to it. */
const UPLOAD_ACTIONS = ['s3:AbortMultipartUpload', 's3:ListMultipartUploadParts'];

export const DENIED = 'the bucket policy denies it';
export const NOT_ALLOWED = 'no bucket policy or ACL allows it';

/** The upload that the request names, if it exists. */
export function uploadOf({
  context,
  bucket,
  key,
}: Pick<Question, 'context' | 'bucket' | 'key'>): UploadRecord | undefined {
  const id = context.request.query.get('uploadId');
  return id && key ? findUpload(context.store.catalog, bucket, key, id) : undefined;
}

/** What the bucket's policy says, once the public access block has had its say. */
export function policyEffect(question: Question): 'Allow' | 'Deny' | undefined {
  const policy = policyOf(question.bucket);
  const effect = policy?.decide(question);
  const restricted = policy?.isPublic && question.bucket.publicAccessBlock?.RestrictPublicBuckets;
  return effect === 'Allow' && restricted ? undefined : effect;
}

function refusalOnObject(question: Question, permission: Permission, allowed: boolean): string | undefined {
  const { bucket, object, context } = question;
  const { account } = context.identity;
  if (!object) {
    // "No such key" is for those who could learn as much from a listing.
    const listing = { ...question, action: 's3:ListBucket', key: undefined, prefix: question.key };
    return refusalOf(listing) && NOT_ALLOWED;
  }
  const owner = ownerOf(bucket, object);
  if (owner.id === account?.id || (owner.id === bucket.owner.id && allowed)) return undefined;
  if (isGranted(effectiveGrants(bucket, object), account, permission)) return undefined;
  const foreign = owner.id !== bucket.owner.id && (allowed || account?.id === bucket.owner.id);
  return foreign ? 'another account owns the object, and its ACL does not allow it' : NOT_ALLOWED;
}

/** Why the requester may not do this, or undefined if they may. A denial in the policy outranks everything. */
export function refusalOf(question: Question): string | undefined {
  const { action, bucket, object, context } = question;
  const { account } = context.identity;
  const effect = policyEffect(question);
  if (effect === 'Deny') return DENIED;
  const onObject = OBJECT_PERMISSIONS.get(action);
  if (onObject) return refusalOnObject(question, onObject, effect === 'Allow');
  if (effect === 'Allow' || account?.id === bucket.owner.id) return undefined;

  const { id } = account ?? ANONYMOUS;
  if (UPLOAD_ACTIONS.includes(action) && uploadOf(question)?.settings.initiation?.accountId === id) return undefined;
  const onBucket = BUCKET_PERMISSIONS.get(action);
  if (!onBucket || !isGranted(effectiveGrants(bucket), account, onBucket)) return NOT_ALLOWED;
  if (onBucket !== 'WRITE' || !object || ownerOf(bucket, object).id === id) return undefined;
  return "WRITE in a bucket's ACL does not allow replacing or deleting another account's object";
}

import type { Context } from '../context.js';
import { type RequestHeaders, S3Error } from '../protocol/index.js';
import { type BucketRecord, findObject, type ObjectRecord } from '../store/index.js';
import type { Question } from './policy/index.js';
import { DENIED, OBJECT_PERMISSIONS, policyEffect, refusalOf, uploadOf } from './refusal-of.js';

/** What an action is done to. Without a bucket it is the service. */
interface Resource {
  bucket?: BucketRecord;
  key?: string;
  versionId?: string;
  /** The version that the key names, for a caller that has read it in a transaction. */
  object?: ObjectRecord;
  /** What the body asks for, as the headers that ask the same of PutObject: `x-amz-tagging`, `x-amz-object-lock-*`. */
  requested?: RequestHeaders;
}

/** The bucket's owner can always do these, so no policy locks them out for good. Nobody else ever can. */
const POLICY_ACTIONS = ['s3:GetBucketPolicy', 's3:PutBucketPolicy', 's3:DeleteBucketPolicy'];

/** Names the requester, the action, the resource and the reason, as S3's own message does. */
export function accessDenied(
  { identity }: Context,
  action: string,
  { bucket, key }: Resource,
  reason: string,
): S3Error {
  const who = identity.account?.displayName ?? 'an unsigned request';
  const where = bucket ? ` on ${bucket.name}${key ? `/${key}` : ''}` : '';
  return new S3Error('AccessDenied', `Access Denied: ${who} may not perform ${action}${where}, because ${reason}.`);
}

function questionOf(context: Context, action: string, bucket: BucketRecord, resource: Resource): Question {
  const { key, versionId, requested } = resource;
  const object = resource.object ?? (key ? findObject(context.store.catalog, bucket, key, versionId) : undefined);
  const initial = uploadOf({ context, bucket, key })?.settings.initiation?.headers;
  const sent = context.request.headers;
  const headers = initial || requested ? { ...sent, ...initial, ...requested } : sent;
  return { context, action, bucket, key, versionId, object, headers };
}

/** The one place that decides access; throws AccessDenied. Any account may list its buckets and make new ones. */
export function authorise(context: Context, action: string, resource: Resource): void {
  const { account } = context.identity;
  const { bucket } = resource;
  if (!bucket) {
    if (account) return;
    throw accessDenied(context, action, resource, 'that takes an account');
  }
  if (bucket.owner.id === account?.id) {
    if (bucket.policy === undefined && !(bucket.everShared && OBJECT_PERMISSIONS.has(action))) return;
    if (POLICY_ACTIONS.includes(action)) return;
  }
  const refusal = refusalOf(questionOf(context, action, bucket, resource));
  if (refusal) throw accessDenied(context, action, resource, refusal);
  if (POLICY_ACTIONS.includes(action)) {
    throw new S3Error('MethodNotAllowed', "Only the bucket's owner can read or change its policy.");
  }
}

/** For an action that needs no Allow: throws AccessDenied only if the bucket's policy denies it. */
export function refuseIfDenied(context: Context, action: string, resource: Resource & { bucket: BucketRecord }): void {
  if (resource.bucket.policy === undefined) return;
  const effect = policyEffect(questionOf(context, action, resource.bucket, resource));
  if (effect === 'Deny') throw accessDenied(context, action, resource, DENIED);
}

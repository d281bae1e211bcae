import type { BucketContext, Context } from '../context.js';
import type { CopySource, Feature } from '../features/index.js';
import { invalidArgument, S3Error } from '../protocol/index.js';
import type { BucketRecord, ObjectSettings } from '../store/index.js';
import { ANONYMOUS } from './accounts.js';
import { accessDenied, authorise } from './authorise.js';
import { effectiveGrants, grantsOnly, isGranted, refuseBlockedAcl } from './grants.js';
import { checkOwnership, OWNERSHIPS } from './ownership-controls.js';
import { UPLOAD_HEADERS } from './policy/index.js';
import { aclInHeaders, hasAclHeaders } from './read-acl.js';
import { DENIED, NOT_ALLOWED, policyEffect } from './refusal-of.js';

function bucketSettings(context: Context, draft: Omit<BucketRecord, 'id'>): void {
  const { headers } = context.request;
  const wanted = headers['x-amz-object-ownership'];
  if (wanted !== undefined) {
    draft.ownership = OWNERSHIPS.find((name) => name === wanted);
    if (!draft.ownership) throw invalidArgument('x-amz-object-ownership', wanted, `one of ${OWNERSHIPS.join(', ')}`);
  }
  if (!hasAclHeaders(headers) || headers['x-amz-acl'] === 'private') return;
  draft.acl = aclInHeaders(context, { owner: draft.owner, bucketOwner: draft.owner });
  draft.everShared = true;
  checkOwnership(draft);
}

/** Asks for a permission that a write needs besides s3:PutObject. `implied` stands in for an Allow. */
function requireAlso(context: BucketContext, action: string, implied: boolean): void {
  const { bucket, request, identity } = context;
  const question = { context, action, bucket, key: request.key, headers: request.headers };
  const effect = policyEffect(question);
  if (effect === 'Deny') throw accessDenied(context, action, question, DENIED);
  if (effect || implied || identity.account?.id === bucket.owner.id) return;
  throw accessDenied(context, action, question, NOT_ALLOWED);
}

function applyAcl(context: BucketContext, draft: ObjectSettings, writesByAcl: boolean): void {
  const { bucket, request } = context;
  const handsOver = request.headers['x-amz-acl'] === 'bucket-owner-full-control';
  if (handsOver && bucket.ownership === 'BucketOwnerPreferred') draft.owner = bucket.owner;
  const acl = aclInHeaders(context, { owner: draft.owner, bucketOwner: bucket.owner });
  // The policies in AWS's own examples let a writer give the bucket's owner control with s3:PutObject alone.
  requireAlso(context, 's3:PutObjectAcl', writesByAcl || grantsOnly(acl, draft.owner, bucket.owner));
  if (bucket.ownership === 'BucketOwnerEnforced') {
    const sameInGrants = !request.headers['x-amz-acl'] && acl.every(({ permission }) => permission === 'FULL_CONTROL');
    if (handsOver || (sameInGrants && grantsOnly(acl, bucket.owner))) return;
    throw new S3Error('AccessControlListNotSupported');
  }
  refuseBlockedAcl(bucket, acl);
  draft.acl = acl;
}

function recordInitiation({ request, identity }: BucketContext, draft: ObjectSettings): void {
  const headers: Record<string, string> = {};
  for (const name of UPLOAD_HEADERS) {
    const value = request.headers[name];
    if (value !== undefined) headers[name] = value;
  }
  draft.initiation = { accountId: (identity.account ?? ANONYMOUS).id, headers };
}

function authoriseSourceTags(context: BucketContext, { bucket, object }: CopySource): void {
  const versionId = context.request.headers['x-amz-copy-source']?.includes('?versionId=')
    ? object.versionId
    : undefined;
  const action = versionId === undefined ? 's3:GetObjectTagging' : 's3:GetObjectVersionTagging';
  authorise(context, action, { bucket, key: object.key, versionId, object });
}

function objectSettings(context: BucketContext, draft: ObjectSettings, source?: CopySource): void {
  const { bucket, request, identity } = context;
  const { headers } = request;
  draft.owner = bucket.ownership === 'BucketOwnerEnforced' ? bucket.owner : (identity.account ?? ANONYMOUS);
  if (request.query.has('uploads')) recordInitiation(context, draft);
  const writesByAcl = bucket.acl !== undefined && isGranted(effectiveGrants(bucket), identity.account, 'WRITE');
  if (hasAclHeaders(headers)) applyAcl(context, draft, writesByAcl);
  const copiesTags = source?.object.settings.tags && headers['x-amz-tagging-directive'] !== 'REPLACE';
  if (copiesTags) authoriseSourceTags(context, source);
  if (copiesTags || headers['x-amz-tagging']) requireAlso(context, 's3:PutObjectTagging', writesByAcl);
}

export const accessFeature: Feature = { bucketSettings, objectSettings };

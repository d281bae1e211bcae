import { receiveBytes } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { element, field, S3Error, xmlDocument } from '../protocol/index.js';
import {
  type Account,
  type BucketRecord,
  type ObjectRecord,
  refreshBucket,
  requireObject,
  updateBucket,
  updateObject,
} from '../store/index.js';
import { authorise } from './authorise.js';
import { effectiveGrants, GROUP_URIS, ownerOf, refuseBlockedAcl } from './grants.js';
import { aclInDocument, aclInHeaders, hasAclHeaders } from './read-acl.js';
import type { Grant } from './records.js';

const accountFields = ({ id, displayName }: Account): string => field('ID', id) + field('DisplayName', displayName);

function grantElement({ grantee, permission }: Grant): string {
  const [type, fields] =
    typeof grantee === 'string'
      ? ['Group', field('URI', GROUP_URIS[grantee])]
      : ['CanonicalUser', accountFields(grantee)];
  const open = `<Grantee xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="${type}">`;
  return element('Grant', `${open}${fields}</Grantee>`, field('Permission', permission));
}

function aclDocument(bucket: BucketRecord, object?: ObjectRecord): string {
  return xmlDocument(
    'AccessControlPolicy',
    element('Owner', accountFields(ownerOf(bucket, object))),
    element('AccessControlList', ...effectiveGrants(bucket, object).map(grantElement)),
  );
}

async function receiveAcl(context: BucketContext, owner: Account): Promise<Grant[]> {
  const owners = { owner, bucketOwner: context.bucket.owner };
  const body = await receiveBytes(context);
  const inHeaders = hasAclHeaders(context.request.headers);
  if (inHeaders === body.length > 0) throw new S3Error(inHeaders ? 'UnexpectedContent' : 'MissingSecurityHeader');
  return inHeaders ? aclInHeaders(context, owners) : aclInDocument(body, context, owners);
}

function checkAllowed(bucket: BucketRecord, acl: Grant[]): void {
  if (bucket.ownership === 'BucketOwnerEnforced') throw new S3Error('AccessControlListNotSupported');
  refuseBlockedAcl(bucket, acl);
}

function versionHeaders(bucket: BucketRecord, { versionId }: ObjectRecord): Record<string, string> {
  return bucket.versioning ? { 'x-amz-version-id': versionId } : {};
}

export function getBucketAcl({ bucket }: BucketContext): Result {
  return { body: aclDocument(bucket) };
}

export async function putBucketAcl(context: BucketContext): Promise<Result> {
  const acl = await receiveAcl(context, context.bucket.owner);
  await context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    checkAllowed(bucket, acl);
    updateBucket(change, bucket, { acl, everShared: true });
  });
  return {};
}

export function getObjectAcl({ request, store, bucket }: BucketContext): Result {
  const object = requireObject(store.catalog, bucket, request.key, request.query.get('versionId'));
  return { headers: versionHeaders(bucket, object), body: aclDocument(bucket, object) };
}

export async function putObjectAcl(context: BucketContext): Promise<Result> {
  const { key, query } = context.request;
  const versionId = query.get('versionId');
  const owner = ownerOf(context.bucket, requireObject(context.store.catalog, context.bucket, key, versionId));
  const acl = await receiveAcl(context, owner);
  return context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    const object = requireObject(change, bucket, key, versionId);
    // The object may have been replaced while the body was on its way.
    const action = versionId === undefined ? 's3:PutObjectAcl' : 's3:PutObjectVersionAcl';
    authorise(context, action, { bucket, key, versionId, object });
    if (ownerOf(bucket, object).id !== owner.id) throw new S3Error('OperationAborted');
    checkAllowed(bucket, acl);
    updateObject(change, bucket, object, { settings: { ...object.settings, acl } });
    return { headers: versionHeaders(bucket, object) };
  });
}

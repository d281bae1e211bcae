import { S3Error } from '../protocol/index.js';
import type { Account, BucketRecord, ObjectRecord } from '../store/index.js';
import { ANONYMOUS } from './accounts.js';
import type { Grant, Group, Permission } from './records.js';

export const GROUP_URIS: Record<Group, string> = {
  AllUsers: 'http://acs.amazonaws.com/groups/global/AllUsers',
  AuthenticatedUsers: 'http://acs.amazonaws.com/groups/global/AuthenticatedUsers',
  LogDelivery: 'http://acs.amazonaws.com/groups/s3/LogDelivery',
};

const isPublicGrant = ({ grantee }: Grant): boolean => grantee === 'AllUsers' || grantee === 'AuthenticatedUsers';

export const isPublicAcl = (grants: Grant[]): boolean => grants.some(isPublicGrant);

/** Whether nobody but these accounts is given anything. */
export function grantsOnly(grants: Grant[], ...accounts: Account[]): boolean {
  return grants.every(({ grantee }) => typeof grantee !== 'string' && accounts.some(({ id }) => id === grantee.id));
}

/** Who owns what `writer` made: an object, a delete marker or an upload. */
export function listedOwner(bucket: BucketRecord, writer: Account): Account {
  return bucket.ownership === 'BucketOwnerEnforced' ? bucket.owner : writer;
}

/** The owner of an object, or of the bucket if there is no object. */
export function ownerOf(bucket: BucketRecord, object?: ObjectRecord): Account {
  return object ? listedOwner(bucket, object.settings.owner) : bucket.owner;
}

/** The grants in force, which are also the ones that S3 shows. Those that are stored return when a setting is lifted. */
export function effectiveGrants(bucket: BucketRecord, object?: ObjectRecord): Grant[] {
  const stored = bucket.ownership === 'BucketOwnerEnforced' ? undefined : (object?.settings ?? bucket).acl;
  const grants = stored ?? [{ grantee: ownerOf(bucket, object), permission: 'FULL_CONTROL' }];
  if (!bucket.publicAccessBlock?.IgnorePublicAcls) return grants;
  // Anyone can be the anonymous user, so its grants are ignored with the public ones.
  return grants.filter((grant) => !isPublicGrant(grant) && !grantsOnly([grant], ANONYMOUS));
}

/** The account is undefined for an unsigned request. */
export function isGranted(grants: Grant[], account: Account | undefined, wanted: Permission): boolean {
  return grants.some(({ grantee, permission }) => {
    if (permission !== wanted && permission !== 'FULL_CONTROL') return false;
    if (typeof grantee !== 'string') return grantee.id === (account ?? ANONYMOUS).id;
    return grantee === 'AllUsers' || (grantee === 'AuthenticatedUsers' && account !== undefined);
  });
}

/** Throws AccessDenied for an ACL that the bucket's public access block forbids. */
export function refuseBlockedAcl(bucket: BucketRecord, grants: Grant[]): void {
  if (!bucket.publicAccessBlock?.BlockPublicAcls || !isPublicAcl(grants)) return;
  throw new S3Error('AccessDenied', `Access Denied: the ACL is public, and ${bucket.name} has BlockPublicAcls set.`);
}

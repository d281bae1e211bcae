// What access control adds to the stored records.
import type { Account } from '../store/index.js';

export type Permission = 'READ' | 'WRITE' | 'READ_ACP' | 'WRITE_ACP' | 'FULL_CONTROL';
export type Group = 'AllUsers' | 'AuthenticatedUsers' | 'LogDelivery';

export interface Grant {
  grantee: Account | Group;
  permission: Permission;
}

export type Ownership = 'BucketOwnerEnforced' | 'BucketOwnerPreferred' | 'ObjectWriter';

export type PublicAccessBlock = Record<
  'BlockPublicAcls' | 'IgnorePublicAcls' | 'BlockPublicPolicy' | 'RestrictPublicBuckets',
  boolean
>;

declare module '../store/records.js' {
  interface BucketRecord {
    /** Unset: the owner has full control, and nobody else any. */
    acl?: Grant[];
    /** The JSON as it was sent. */
    policy?: string;
    publicAccessBlock?: PublicAccessBlock;
    ownership?: Ownership;
    /** Set for good by the first policy or ACL. Until then no other account can have written an object here. */
    everShared?: true;
  }

  interface ObjectSettings {
    /** Unset: the owner has full control, and nobody else any. */
    acl?: Grant[];
    /** Who began a multipart upload, and with which of the headers that a policy can ask about. */
    initiation?: { accountId: string; headers: Record<string, string> };
  }
}

import type { ErrorTable } from '../protocol/index.js';

export const accessErrors = {
  AccessControlListNotSupported: [400, 'The bucket does not allow ACLs: its ownership is BucketOwnerEnforced.'],
  InvalidBucketAclWithObjectOwnership: [400, 'With BucketOwnerEnforced, the ACL of the bucket must be private.'],
  MalformedACLError: [400, 'The ACL is not well-formed or does not follow the schema.'],
  MalformedPolicy: [400, 'The policy is not valid.'],
  MissingSecurityHeader: [400, 'Give the ACL in x-amz-acl, in x-amz-grant-* headers or in the body.'],
  NoSuchBucketPolicy: [404, 'The bucket policy does not exist'],
  NoSuchPublicAccessBlockConfiguration: [404, 'The public access block configuration was not found'],
  OwnershipControlsNotFoundError: [404, 'The bucket ownership controls were not found'],
  UnexpectedContent: [400, 'Give the ACL in headers or in the body, not in both.'],
  UnresolvableGrantByEmailAddress: [400, 'No account has this email address.'],
  AmbiguousGrantByEmailAddress: [400, 'More than one account has this email address. Grant by id.'],
} as const satisfies ErrorTable;

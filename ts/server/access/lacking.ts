import type { Lacking } from '../http/refuse-lacking.js';

export const accessLacking: Lacking[] = [
  ['x-amz-acl', 'ACLs', ['private', 'bucket-owner-full-control']],
  ['x-amz-grant-', 'ACLs'],
  ['x-amz-object-ownership', 'ownership controls', ['BucketOwnerEnforced']],
];

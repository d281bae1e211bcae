import { type RequestHeaders, S3Error } from '../protocol/index.js';

/** The beginning of a header's name, the feature it asks for, and the values that ask for nothing we lack. */
const LACKING: [prefix: string, feature: string, harmless?: string[]][] = [
  // Access
  ['x-amz-acl', 'ACLs', ['private', 'bucket-owner-full-control']],
  ['x-amz-grant-', 'ACLs'],
  ['x-amz-object-ownership', 'ownership controls', ['BucketOwnerEnforced']],

  // Versions, lifecycle and locks
  ['x-amz-mfa', 'MFA delete'],
  ['x-amz-storage-class', 'storage classes', ['STANDARD']],
  ['x-amz-object-lock-', 'object lock'],
  ['x-amz-bucket-object-lock-', 'object lock', ['false', 'False']],

  // Tags and encryption
  ['x-amz-tagging', 'tags', ['', 'COPY', 'REPLACE']],
  ['x-amz-server-side-encryption', 'server-side encryption'],
  ['x-amz-copy-source-server-side-encryption', 'server-side encryption'],

  // The rest of S3
  ['x-amz-website-redirect-location', 'website hosting'],
  ['x-amz-write-offset-bytes', 'appending to an object'],
  ['x-amz-rename-source', 'renaming an object'],
  ['x-amz-if-match-', 'conditions on a time or a size'],
  ['x-amz-bucket-namespace', 'bucket namespaces', ['global']],
  ['x-amz-checksum-md5', 'this checksum algorithm'],
  ['x-amz-checksum-sha512', 'this checksum algorithm'],
  ['x-amz-checksum-xxhash', 'this checksum algorithm'],
];

const ANY_LACKING = new RegExp(`^(?:${LACKING.map(([prefix]) => prefix).join('|')})`);

/** Throws NotImplemented for a header that would otherwise be ignored, leaving the client to believe it was honoured. */
export function refuseLacking(headers: RequestHeaders): void {
  for (const name in headers) {
    if (!ANY_LACKING.test(name)) continue;
    for (const [prefix, feature, harmless] of LACKING) {
      if (!name.startsWith(prefix) || harmless?.includes(headers[name] ?? '')) continue;
      const message = `This server does not implement ${feature}, which the header ${name} asks for.`;
      throw new S3Error('NotImplemented', message, { Header: name });
    }
  }
}

import { type RequestHeaders, S3Error } from '../protocol/index.js';

/** The beginning of a header's name, the feature it asks for, and the values that ask for nothing we lack. */
type Lacking = [prefix: string, feature: string, harmless?: string[]];

const LACKING: Lacking[] = [
  ['x-amz-mfa', 'MFA delete'],
  ['x-amz-website-redirect-location', 'website hosting'],
  ['x-amz-write-offset-bytes', 'appending to an object'],
  ['x-amz-rename-source', 'renaming an object'],
  ['x-amz-bucket-namespace', 'bucket namespaces', ['global']],
  ['x-amz-object-lock-event-hold', 'event holds', ['OFF']],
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

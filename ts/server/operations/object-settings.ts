import { isUtf8 } from 'node:buffer';
import type { BucketContext } from '../context.js';
import { type CopySource, hooks } from '../features/index.js';
import { invalidArgument, isAscii, S3Error } from '../protocol/index.js';
import type { ObjectSettings } from '../store/index.js';

const METADATA_PREFIX = 'x-amz-meta-';

/** The HTTP headers that are kept with an object. A read may override each with `response-NAME`. */
export const STORED_HEADERS = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-type',
  'expires',
];

/** Values can come from a query string, where nothing has yet kept line breaks out of them. */
export function checkHeader(name: string, value: string): string {
  if (/^[\w!#$%&'*+.^`|~-]+$/.test(name) && !/[^\t\x20-\x7e\x80-\xff]/.test(value)) return value;
  throw invalidArgument(name, value, 'fit for an HTTP header');
}

/** RFC 2047 for a value that is not ASCII. Its bytes are read as UTF-8 if they can be, and as Latin-1 otherwise. */
function encodeMetadata(value: string): string {
  if (isAscii(value)) return value;
  const bytes = Buffer.from(value, 'latin1');
  return `=?UTF-8?B?${(isUtf8(bytes) ? bytes : Buffer.from(value)).toString('base64')}?=`;
}

/** What a PUT, a copy or a new multipart upload asks to have kept with its object. */
export function readObjectSettings(context: BucketContext, source?: CopySource): ObjectSettings {
  const { request, identity, bucket, settings } = context;
  const headers: Record<string, string> = { 'content-type': 'binary/octet-stream' };
  let size = 0;
  for (const name in request.headers) {
    let value = request.headers[name] ?? '';
    if (name.startsWith(METADATA_PREFIX)) {
      size += name.length - METADATA_PREFIX.length + value.length;
      headers[name] = encodeMetadata(checkHeader(name, value));
    } else if (STORED_HEADERS.includes(name)) {
      if (name === 'content-encoding') value = withoutAwsChunked(value);
      if (value) headers[name] = value;
    }
  }
  const { maxMetadataSize } = settings.limits;
  if (size > maxMetadataSize) {
    throw new S3Error('MetadataTooLarge', undefined, { Size: size, MaxSizeAllowed: maxMetadataSize });
  }
  const draft = { owner: identity.account ?? bucket.owner, headers };
  for (const hook of hooks().objectSettings) hook(context, draft, source);
  return draft;
}

/** aws-chunked describes the transfer, not the object. */
function withoutAwsChunked(encodings: string): string {
  const others = encodings.split(',').filter((encoding) => encoding.trim().toLowerCase() !== 'aws-chunked');
  return others.join(',').trim();
}

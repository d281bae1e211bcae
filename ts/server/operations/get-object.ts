import type { BucketContext, ResponseHeaders, Result } from '../context.js';
import { hooks } from '../features/index.js';
import { type ByteRange, httpDate, resolveRange, S3Error, type S3Request, toByteString } from '../protocol/index.js';
import { type Checksum, type ObjectRecord, requireObject } from '../store/index.js';
import { checkReadConditions } from './conditions.js';
import { checkHeader, STORED_HEADERS } from './object-settings.js';
import { partNumberParameter } from './parameters.js';
import { addChecksumHeaders, quoted } from './response-fields.js';

/** The bytes that a read asks for (no range: all), and the checksum of exactly those, if one is stored. */
interface Selection {
  range?: ByteRange;
  checksum?: Checksum;
}

export const getObject = (context: BucketContext): Result => read(context, true);
export const headObject = (context: BucketContext): Result => read(context, false);

function read(context: BucketContext, withBody: boolean): Result {
  const { request, store, bucket } = context;
  const { checkRead, readHeaders } = hooks();
  const object = requireObject(store.catalog, bucket, request.key, request.query.get('versionId'));
  for (const hook of checkRead) hook(context, object, withBody ? 'GetObject' : 'HeadObject');
  const headers: ResponseHeaders = { etag: quoted(object.etag), 'last-modified': httpDate(object.modifiedAt) };
  if (bucket.versioning) headers['x-amz-version-id'] = object.versionId;
  const stored = object.settings.headers;
  if (checkReadConditions(request.headers, object, 'object')) {
    for (const name of ['cache-control', 'expires']) if (stored[name]) headers[name] = stored[name];
    return { status: 304, headers };
  }

  headers['accept-ranges'] = 'bytes';
  Object.assign(headers, stored);
  for (const hook of readHeaders) hook(context, headers, object);
  if (request.query.size > 0) overrideHeaders(headers, context);
  const partNumber = partNumberParameter(request.query);
  const { range, checksum } = partNumber ? selectPart(request, object, partNumber) : selectRange(request, object);
  if (partNumber && object.multipart) headers['x-amz-mp-parts-count'] = String(object.multipart.parts.length);
  if (range) headers['content-range'] = `bytes ${range.start}-${range.end - 1}/${object.size}`;
  if (request.headers['x-amz-checksum-mode']?.toUpperCase() === 'ENABLED') addChecksumHeaders(headers, checksum);

  const status = range ? 206 : 200;
  if (withBody) return { status, headers, body: store.open(object.extents, range) };
  return { status, headers, length: range ? range.end - range.start : object.size };
}

/** Only under a signature, or any link could have a public object served as a page. */
function overrideHeaders(headers: ResponseHeaders, { request, identity }: BucketContext): void {
  for (const name of STORED_HEADERS) {
    const parameter = `response-${name}`;
    const value = request.query.get(parameter);
    if (value === undefined) continue;
    if (!identity.account) throw new S3Error('InvalidRequest', `Only a signed request may have ${parameter}.`);
    headers[name] = checkHeader(parameter, toByteString(value));
  }
}

function selectRange({ headers }: S3Request, object: ObjectRecord): Selection {
  const validator = headers['if-range'];
  const unchanged = !validator || validator === quoted(object.etag) || validator === httpDate(object.modifiedAt);
  const range = headers.range && unchanged ? resolveRange(headers.range, object.size) : undefined;
  return range ? { range } : { checksum: object.checksum };
}

/** Parts count from 1 in the order they were joined. An object that was put whole is its own only part. */
function selectPart({ headers }: S3Request, object: ObjectRecord, partNumber: number): Selection {
  if (headers.range) throw new S3Error('InvalidRequest', 'Ask for a Range or for a partNumber, not for both.');
  const parts: { size: number; checksum?: Checksum }[] = object.multipart?.parts ?? [object];
  if (partNumber > parts.length) {
    throw new S3Error('InvalidPartNumber', `The object has no part ${partNumber}; its last is ${parts.length}.`, {
      PartNumberRequested: partNumber,
      ActualPartCount: parts.length,
    });
  }
  const { size, checksum } = parts[partNumber - 1];
  const start = parts.slice(0, partNumber - 1).reduce((sum, part) => sum + part.size, 0);
  if (size === 0 && start > 0) throw new S3Error('InvalidRange', `Part ${partNumber} is empty.`);
  return {
    range: size > 0 ? { start, end: start + size } : undefined,
    checksum: checksum && object.checksum && { ...checksum, type: object.checksum.type },
  };
}

import { listedOwner } from '../access/index.js';
import { CHECKSUMS } from '../body/index.js';
import type { BucketContext, ResponseHeaders } from '../context.js';
import { hooks } from '../features/index.js';
import { element, field } from '../protocol/index.js';
import {
  type Account,
  type BucketRecord,
  type Checksum,
  NULL_VERSION,
  type ObjectRecord,
  type ObjectSettings,
  type Version,
} from '../store/index.js';

export const quoted = (etag: string): string => `"${etag}"`;

/** Cut to the second, so that it equals the Last-Modified header. */
export function timeField(name: string, time: number): string {
  return field(name, new Date(time - (time % 1000)).toISOString());
}

export function accountElement(name: string, { id, displayName }: Account): string {
  return element(name, field('ID', id), field('DisplayName', displayName));
}

export function checksumField(checksum: Checksum | undefined): string {
  return checksum ? field(`Checksum${checksum.algorithm}`, checksum.value) : '';
}

export function commonPrefixElements(prefixes: (string | undefined)[]): string {
  return prefixes.map((prefix) => element('CommonPrefixes', field('Prefix', prefix))).join('');
}

export function addChecksumHeaders(headers: ResponseHeaders, checksum: Checksum | undefined): ResponseHeaders {
  if (checksum) {
    headers[CHECKSUMS[checksum.algorithm].header] = checksum.value;
    headers['x-amz-checksum-type'] = checksum.type;
  }
  return headers;
}

/** S3 names a version only in a bucket that has had versioning. */
export function versionHeaders(bucket: BucketRecord, { versionId }: Version): ResponseHeaders {
  return bucket.versioning ? { 'x-amz-version-id': versionId } : {};
}

/** What every write answers with. There is no `object` while an upload is unfinished. */
export function writeHeaders(context: BucketContext, settings: ObjectSettings, object?: ObjectRecord): ResponseHeaders {
  const headers: ResponseHeaders = {};
  if (object && object.versionId !== NULL_VERSION) headers['x-amz-version-id'] = object.versionId;
  for (const hook of hooks().writeHeaders) hook(context, headers, settings, object);
  return headers;
}

/** The answer to PutObject and PostObject. */
export function storedObjectHeaders(context: BucketContext, object: ObjectRecord): ResponseHeaders {
  const headers = writeHeaders(context, object.settings, object);
  headers.etag = quoted(object.etag);
  return addChecksumHeaders(headers, object.checksum);
}

export function storageClassField(settings: ObjectSettings): string {
  let name: string | undefined;
  for (const hook of hooks().storageClass) name ??= hook(settings);
  return field('StorageClass', name ?? 'STANDARD');
}

/** What follows the key in an object's entry in any listing. */
export function listedObjectFields(context: BucketContext, object: ObjectRecord, withOwner: boolean): string {
  let fields =
    timeField('LastModified', object.modifiedAt) +
    field('ETag', quoted(object.etag)) +
    field('ChecksumAlgorithm', object.checksum?.algorithm) +
    field('ChecksumType', object.checksum?.type) +
    field('Size', object.size) +
    (withOwner ? accountElement('Owner', listedOwner(context.bucket, object.settings.owner)) : '') +
    storageClassField(object.settings);
  for (const hook of hooks().listingFields) fields += hook(context, object);
  return fields;
}

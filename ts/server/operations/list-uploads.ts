import { listedOwner } from '../access/index.js';
import type { BucketContext, Result } from '../context.js';
import { abortHeaders } from '../lifecycle/index.js';
import { element, field, xmlDocument } from '../protocol/index.js';
import { type BucketRecord, type PartRecord, pageOfUploads, partsOf, type UploadRecord } from '../store/index.js';
import { namedUpload } from './multipart.js';
import { integerParameter, keyEncoder, pageQuery, pageSizeParameter } from './parameters.js';
import {
  accountElement,
  checksumField,
  commonPrefixElements,
  quoted,
  storageClassField,
  timeField,
} from './response-fields.js';

function uploadFields(bucket: BucketRecord, { id, settings, checksum }: UploadRecord): string {
  return [
    field('UploadId', id),
    accountElement('Initiator', settings.owner),
    accountElement('Owner', listedOwner(bucket, settings.owner)),
    storageClassField(settings),
    field('ChecksumAlgorithm', checksum?.algorithm),
    field('ChecksumType', checksum?.type),
  ].join('');
}

export function listMultipartUploads({ request: { query }, store, bucket }: BucketContext): Result {
  const encode = keyEncoder(query);
  const marker = query.get('key-marker') ?? '';
  const idMarker = query.get('upload-id-marker') ?? '';
  const asked = pageQuery(query, marker, 'max-uploads');
  const { delimiter, limit } = asked;
  const page = pageOfUploads(store.catalog, bucket, asked, idMarker);
  const entry = (upload: UploadRecord): string =>
    element(
      'Upload',
      field('Key', encode(upload.key)),
      uploadFields(bucket, upload),
      timeField('Initiated', upload.initiatedAt),
    );
  return {
    body: xmlDocument(
      'ListMultipartUploadsResult',
      field('Bucket', bucket.name),
      field('KeyMarker', encode(marker)),
      field('UploadIdMarker', idMarker),
      field('NextKeyMarker', encode(page.next?.marker)),
      field('NextUploadIdMarker', page.next?.record?.id),
      field('Prefix', encode(query.get('prefix'))),
      field('Delimiter', encode(delimiter || undefined)),
      field('EncodingType', query.get('encoding-type')),
      field('MaxUploads', limit),
      field('IsTruncated', page.next !== undefined),
      page.records.map(entry).join(''),
      commonPrefixElements(page.commonPrefixes.map(encode)),
    ),
  };
}

export function listParts(context: BucketContext): Result {
  const { request, store, bucket } = context;
  const upload = namedUpload(store.catalog, context);
  const marker = integerParameter(request.query, 'part-number-marker') ?? 0;
  const limit = pageSizeParameter(request.query, 'max-parts');
  const parts: PartRecord[] = [];
  let truncated = false;
  for (const part of partsOf(store.catalog, upload, marker)) {
    truncated = parts.length === limit;
    if (truncated) break;
    parts.push(part);
  }
  const entry = (part: PartRecord): string =>
    element(
      'Part',
      field('PartNumber', part.number),
      timeField('LastModified', part.modifiedAt),
      field('ETag', quoted(part.etag)),
      field('Size', part.size),
      upload.checksum ? checksumField(part.checksum) : '',
    );
  return {
    headers: abortHeaders(bucket, upload),
    body: xmlDocument(
      'ListPartsResult',
      field('Bucket', bucket.name),
      field('Key', upload.key),
      uploadFields(bucket, upload),
      field('PartNumberMarker', marker),
      field('NextPartNumberMarker', parts.at(-1)?.number),
      field('MaxParts', limit),
      field('IsTruncated', truncated && limit > 0),
      parts.map(entry).join(''),
    ),
  };
}

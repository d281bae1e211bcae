import { authorise } from '../auth/index.js';
import type { BucketContext, Result } from '../context.js';
import { hooks } from '../features/index.js';
import { element, field, httpDate, invalidArgument, type RequestHeaders, xmlDocument } from '../protocol/index.js';
import { type ObjectRecord, requireObject } from '../store/index.js';
import { checkReadConditions } from './conditions.js';
import { integerParameter, pageSizeParameter } from './parameters.js';
import { checksumField, storageClassField, versionHeaders } from './response-fields.js';

const HEADER = 'x-amz-object-attributes';

function partsElement({ multipart, checksum }: ObjectRecord, headers: RequestHeaders): string {
  if (!multipart) return '';
  const count = field('PartsCount', multipart.parts.length);
  // S3 lists the parts only of an object that has a checksum.
  if (!checksum) return element('ObjectParts', count);
  const parameters = { get: (name: string) => headers[name] };
  const marker = integerParameter(parameters, 'x-amz-part-number-marker') ?? 0;
  const limit = pageSizeParameter(parameters, 'x-amz-max-parts');
  const rest = multipart.parts.filter(({ number }) => number > marker);
  const page = rest.slice(0, limit);
  return element(
    'ObjectParts',
    count,
    field('PartNumberMarker', marker),
    field('NextPartNumberMarker', page.at(-1)?.number),
    field('MaxParts', limit),
    field('IsTruncated', limit > 0 && rest.length > limit),
    ...page.map((part) =>
      element('Part', field('PartNumber', part.number), field('Size', part.size), checksumField(part.checksum)),
    ),
  );
}

const ATTRIBUTES: Record<string, (object: ObjectRecord, headers: RequestHeaders) => string> = {
  ETag: ({ etag }) => field('ETag', etag),
  Checksum: ({ checksum }) =>
    checksum ? element('Checksum', checksumField(checksum), field('ChecksumType', checksum.type)) : '',
  ObjectParts: partsElement,
  StorageClass: ({ settings }) => storageClassField(settings),
  ObjectSize: ({ size }) => field('ObjectSize', size),
};

export function getObjectAttributes(context: BucketContext): Result {
  const { request, store, bucket } = context;
  const { key } = request;
  const versionId = request.query.get('versionId');
  const action = versionId === undefined ? 's3:GetObjectAttributes' : 's3:GetObjectVersionAttributes';
  authorise(context, action, { bucket, key, versionId });
  const known = Object.keys(ATTRIBUTES);
  const list = request.headers[HEADER] ?? '';
  const wanted = list.split(',').map((name) => name.trim());
  if (!wanted.every((name) => known.includes(name)))
    throw invalidArgument(HEADER, list, `one or more of ${known.join(', ')}`);

  const object = requireObject(store.catalog, bucket, key, versionId);
  for (const hook of hooks().checkRead) hook(context, object, 'GetObjectAttributes');
  const headers = { ...versionHeaders(bucket, object), 'last-modified': httpDate(object.modifiedAt) };
  if (checkReadConditions(request.headers, object, 'object')) return { status: 304, headers };
  const fields = known.filter((name) => wanted.includes(name)).map((name) => ATTRIBUTES[name](object, request.headers));
  return { headers, body: xmlDocument('GetObjectAttributesResponse', ...fields) };
}

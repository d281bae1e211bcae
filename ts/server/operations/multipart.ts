import { CHECKSUMS, type Digested, digestContent, parseAlgorithm, receiveContent } from '../body/index.js';
import type { BucketContext, ResponseHeaders, Result } from '../context.js';
import { hooks } from '../features/index.js';
import {
  type ByteRange,
  field,
  invalidArgument,
  type RequestHeaders,
  S3Error,
  xmlDocument,
} from '../protocol/index.js';
import {
  addUpload,
  type CatalogReader,
  type PartRecord,
  refreshBucket,
  removeUpload,
  requireUpload,
  storePart,
  type UploadRecord,
} from '../store/index.js';
import { preconditionFailed, timeMatches } from './conditions.js';
import { checkCopySize, findCopySource, sourceHeaders } from './copy-source.js';
import { readObjectSettings } from './object-settings.js';
import { partNumberParameter } from './parameters.js';
import { checksumField, quoted, timeField, writeHeaders } from './response-fields.js';

/** The upload that the request names. Throws NoSuchUpload. */
export function namedUpload(reader: CatalogReader, { bucket, request }: BucketContext): UploadRecord {
  return requireUpload(reader, bucket, request.key, request.query.get('uploadId') ?? '');
}

/** The same, once the areas have agreed to this step. */
export function checkedUpload(reader: CatalogReader, context: BucketContext, step: 'part' | 'complete'): UploadRecord {
  const upload = namedUpload(reader, context);
  for (const hook of hooks().checkUpload) hook(context, upload, step);
  return upload;
}

function requestedChecksum(headers: RequestHeaders): UploadRecord['checksum'] {
  const algorithm = parseAlgorithm(headers['x-amz-checksum-algorithm']);
  const wanted = headers['x-amz-checksum-type']?.toUpperCase();
  if (!algorithm) {
    if (wanted) throw new S3Error('InvalidRequest', 'x-amz-checksum-type needs x-amz-checksum-algorithm.');
    return undefined;
  }
  const { types } = CHECKSUMS[algorithm];
  const type = types.find((allowed) => !wanted || allowed === wanted);
  if (!type) throw new S3Error('InvalidRequest', `The checksum type for ${algorithm} must be ${types.join(' or ')}.`);
  return { algorithm, type };
}

export async function createMultipartUpload(context: BucketContext): Promise<Result> {
  const { request, store, bucket } = context;
  const { key } = request;
  const checksum = requestedChecksum(request.headers);
  const fields = { key, checksum, settings: readObjectSettings(context), initiatedAt: context.settings.clock.now() };
  const { id } = await store.transact((change) => addUpload(change, refreshBucket(change, bucket), fields));
  return {
    headers: {
      ...writeHeaders(context, fields.settings),
      ...(checksum && { 'x-amz-checksum-algorithm': checksum.algorithm, 'x-amz-checksum-type': checksum.type }),
    },
    body: xmlDocument(
      'InitiateMultipartUploadResult',
      field('Bucket', bucket.name),
      field('Key', key),
      field('UploadId', id),
    ),
  };
}

export async function abortMultipartUpload(context: BucketContext): Promise<Result> {
  const name = 'x-amz-if-match-initiated-time';
  const initiated = context.request.headers[name];
  await context.store.transact((change) => {
    const upload = namedUpload(change, context);
    if (initiated !== undefined && !timeMatches(name, initiated, upload.initiatedAt)) throw preconditionFailed(name);
    removeUpload(change, context.bucket, upload);
  });
  return { status: 204 };
}

function requiredPartNumber({ request }: BucketContext): number {
  const number = partNumberParameter(request.query);
  if (number === undefined) throw invalidArgument('partNumber', '', 'given with uploadId');
  return number;
}

function commitPart(
  context: BucketContext,
  number: number,
  { content, etag, checksum }: Digested,
): Promise<PartRecord> {
  return context.store.transact((change) =>
    storePart(change, namedUpload(change, context), {
      number,
      size: content.size,
      etag,
      checksum,
      extents: change.refer(content.pieces),
      modifiedAt: context.settings.clock.now(),
    }),
  );
}

export async function uploadPart(context: BucketContext): Promise<Result> {
  const number = requiredPartNumber(context);
  const upload = checkedUpload(context.store.catalog, context, 'part');
  const received = await receiveContent(context, {
    algorithm: upload.checksum?.algorithm,
    needsDigest: upload.settings.retention !== undefined,
  });
  try {
    const { etag, checksum } = await commitPart(context, number, received);
    const headers: ResponseHeaders = { ...writeHeaders(context, upload.settings), etag: quoted(etag) };
    if (checksum) headers[CHECKSUMS[checksum.algorithm].header] = checksum.value;
    return { headers };
  } finally {
    received.content.release();
  }
}

/** Stricter than Range: both ends are needed, and nothing is clamped or ignored. */
function copyRange(header: string | undefined, size: number): ByteRange {
  if (header === undefined) return { start: 0, end: size };
  const match = /^bytes=(\d+)-(\d+)$/.exec(header);
  if (!match || Number(match[1]) > Number(match[2])) {
    throw invalidArgument('x-amz-copy-source-range', header, 'of the form bytes=FIRST-LAST');
  }
  const range = { start: Number(match[1]), end: Number(match[2]) + 1 };
  if (range.end > size) throw invalidArgument('x-amz-copy-source-range', header, `within the source's ${size} bytes`);
  return range;
}

export async function uploadPartCopy(context: BucketContext): Promise<Result> {
  const number = requiredPartNumber(context);
  const upload = checkedUpload(context.store.catalog, context, 'part');
  const source = findCopySource(context);
  const { object } = source;
  const range = copyRange(context.request.headers['x-amz-copy-source-range'], object.size);
  checkCopySize(context, range.end - range.start);
  const content = context.store.open(object.extents, range);
  try {
    const digests = await digestContent(content, upload.checksum?.algorithm);
    const part = await commitPart(context, number, { ...digests, content });
    return {
      headers: { ...writeHeaders(context, upload.settings), ...sourceHeaders(source) },
      body: xmlDocument(
        'CopyPartResult',
        timeField('LastModified', part.modifiedAt),
        field('ETag', quoted(part.etag)),
        checksumField(part.checksum),
      ),
    };
  } finally {
    content.release();
  }
}

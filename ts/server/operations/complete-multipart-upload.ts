import { hash } from 'node:crypto';
import { checksumInHeaders, combineChecksums, receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import {
  encodeUriPath,
  field,
  originOf,
  type RequestHeaders,
  S3Error,
  type XmlElement,
  xmlDocument,
} from '../protocol/index.js';
import {
  type Change,
  type Checksum,
  findObject,
  type ObjectRecord,
  type PartRecord,
  partsOf,
  refreshBucket,
  removeUpload,
  storeObject,
  type UploadRecord,
} from '../store/index.js';
import { checkWriteConditions } from './conditions.js';
import { checkedUpload } from './multipart.js';
import { checksumField, quoted, writeHeaders } from './response-fields.js';

const MIN_PART_BYTES = 5 * 2 ** 20;

interface ListedPart {
  number: number;
  etag: string;
  /** The part's `Checksum…` elements. */
  checksums: XmlElement[];
}

function readParts(document: XmlElement): ListedPart[] {
  const parts = document.all('Part').map((part) => {
    const number = part.requiredText('PartNumber').trim();
    if (!/^\d+$/.test(number)) throw new S3Error('MalformedXML', 'A PartNumber must be a whole number.');
    const etag = part.requiredText('ETag').trim().replaceAll('"', '');
    const checksums = part.children.filter(({ name, text }) => name.startsWith('Checksum') && text);
    return { number: Number(number), etag, checksums };
  });
  if (parts.length === 0) throw new S3Error('MalformedXML', 'CompleteMultipartUpload must list at least one Part.');
  if (parts.some((part, index) => index > 0 && part.number <= parts[index - 1].number)) {
    throw new S3Error('InvalidPartOrder');
  }
  return parts;
}

function multipartEtag(parts: { etag: string }[]): string {
  return `${hash('md5', Buffer.from(parts.map((part) => part.etag).join(''), 'hex'))}-${parts.length}`;
}

function matchParts(change: Change, upload: UploadRecord, listed: ListedPart[]): PartRecord[] {
  const uploaded = new Map([...partsOf(change, upload)].map((part) => [part.number, part]));
  const parts = listed.map(({ number, etag, checksums }) => {
    const part = uploaded.get(number);
    const agrees = ({ name, text }: XmlElement): boolean =>
      name === `Checksum${part?.checksum?.algorithm}` && text.trim() === part?.checksum?.value;
    if (part?.etag !== etag || !checksums.every(agrees)) {
      throw new S3Error('InvalidPart', undefined, { UploadId: upload.id, PartNumber: number, ETag: etag });
    }
    return part;
  });
  const small = parts.slice(0, -1).find((part) => part.size < MIN_PART_BYTES);
  if (!small) return parts;
  const details = { PartNumber: small.number, ProposedSize: small.size, MinSizeAllowed: MIN_PART_BYTES };
  throw new S3Error('EntityTooSmall', undefined, details);
}

function checkCompositeParts(listed: ListedPart[], { algorithm }: Checksum): void {
  for (const [index, { number, checksums }] of listed.entries()) {
    if (checksums.length === 0) throw new S3Error('InvalidRequest', `Part ${number} needs its Checksum${algorithm}.`);
    if (number !== index + 1) {
      throw new S3Error('InvalidPartOrder', 'With a composite checksum, parts must be numbered 1, 2, 3 and so on.');
    }
  }
}

/** Holds the finished object to what the request says about it. */
function checkExpectations(headers: RequestHeaders, size: number, checksum: Checksum | undefined): void {
  const { 'x-amz-mp-object-size': expectedSize, 'x-amz-checksum-type': type } = headers;
  if (expectedSize !== undefined && Number(expectedSize) !== size) {
    throw new S3Error('InvalidRequest', `x-amz-mp-object-size is ${expectedSize}, but the parts have ${size} bytes.`);
  }
  if (type !== undefined && type.toUpperCase() !== checksum?.type) {
    throw new S3Error('BadDigest', `The upload was not created with the checksum type ${type}.`);
  }
  const sent = checksumInHeaders(headers);
  if (!sent) return;
  if (sent.algorithm !== checksum?.algorithm) {
    throw new S3Error('InvalidRequest', `The upload was not created with the checksum algorithm ${sent.algorithm}.`);
  }
  if (sent.value !== checksum.value && sent.value !== checksum.value.split('-')[0]) {
    throw new S3Error('BadDigest', `The ${sent.algorithm} checksum does not match the parts.`);
  }
}

function complete(change: Change, context: BucketContext, listed: ListedPart[]): ObjectRecord {
  const { request } = context;
  const bucket = refreshBucket(change, context.bucket);
  const etag = multipartEtag(listed);
  // A client that lost the first answer asks again, and must not be told that its upload is gone.
  const current = findObject(change, bucket, request.key);
  if (current?.etag === etag && current.multipart?.uploadId === request.query.get('uploadId')) return current;

  const upload = checkedUpload(change, context, 'complete');
  const parts = matchParts(change, upload, listed);
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  const checksum = upload.checksum && combineChecksums(upload.checksum, parts);
  checkExpectations(request.headers, size, checksum);
  if (checksum?.type === 'COMPOSITE') checkCompositeParts(listed, checksum);
  checkWriteConditions(change, bucket, context);
  const extents = change.refer(parts.flatMap((part) => part.extents));
  removeUpload(change, bucket, upload);
  return storeObject(change, bucket, {
    key: upload.key,
    size,
    etag,
    checksum,
    extents,
    // S3 dates a multipart object from the start of its upload.
    modifiedAt: upload.initiatedAt,
    settings: upload.settings,
    multipart: { uploadId: upload.id, parts: parts.map(({ number, size, checksum }) => ({ number, size, checksum })) },
  });
}

/** The object refers to its parts' blobs, so no data is read or written. */
export async function completeMultipartUpload(context: BucketContext): Promise<Result> {
  const { request, store, bucket } = context;
  const listed = readParts(await receiveXml(context, 'CompleteMultipartUpload', { ignoreChecksum: true }));
  const object = await store.transact((change) => complete(change, context, listed));
  return {
    headers: writeHeaders(context, object.settings, object),
    body: xmlDocument(
      'CompleteMultipartUploadResult',
      field('Location', originOf(request) + encodeUriPath(request.path)),
      field('Bucket', bucket.name),
      field('Key', object.key),
      field('ETag', quoted(object.etag)),
      checksumField(object.checksum),
      field('ChecksumType', object.checksum?.type),
    ),
  };
}

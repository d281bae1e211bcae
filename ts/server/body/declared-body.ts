import { invalidArgument, notImplemented, S3Error, type S3Request } from '../protocol/index.js';
import type { ChecksumAlgorithm } from '../store/index.js';
import { ALGORITHMS, CHECKSUMS, checksumInHeaders, parseAlgorithm } from './checksums.js';

/** What a request's headers say about its body. */
export interface DeclaredBody {
  /** After decoding. Undefined when the request does not say. */
  size?: number;
  awsChunked: boolean;
  /** Both in lower-case hex. */
  sha256?: string;
  md5?: string;
  /** The checksum to compute, and its value if a header has it. */
  algorithm?: ChecksumAlgorithm;
  checksum?: string;
  /** The trailing header that will bring the checksum. */
  trailer?: string;
}

const SDK_ALGORITHM = 'x-amz-sdk-checksum-algorithm';
const STREAMING_FORMS = new Set([
  'STREAMING-AWS4-HMAC-SHA256-PAYLOAD',
  'STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER',
  'STREAMING-UNSIGNED-PAYLOAD-TRAILER',
]);

function isBase64Of(bytes: number, text: string): boolean {
  const padding = (3 - (bytes % 3)) % 3;
  return text.length === Math.ceil(bytes / 3) * 4 && /^[A-Za-z0-9+/]+(=*)$/.exec(text)?.[1].length === padding;
}

/** Reads and checks those headers. With `withChecksum` false, `x-amz-checksum-*` is about something else. */
export function declaredBody(request: S3Request, withChecksum = true): DeclaredBody {
  const { headers } = request;
  const payload = headers['x-amz-content-sha256'] ?? 'UNSIGNED-PAYLOAD';
  const body: DeclaredBody = { awsChunked: STREAMING_FORMS.has(payload) };
  if (!body.awsChunked && payload !== 'UNSIGNED-PAYLOAD') {
    if (payload.startsWith('STREAMING-')) throw notImplemented(`the payload form ${payload}`);
    if (!/^[0-9a-f]{64}$/i.test(payload)) {
      throw invalidArgument('x-amz-content-sha256', payload, 'a SHA-256 in hex, UNSIGNED-PAYLOAD or a STREAMING- form');
    }
    body.sha256 = payload.toLowerCase();
  }

  const framed = headers['x-amz-decoded-content-length'] && headers['content-encoding']?.includes('aws-chunked');
  if (framed && !body.awsChunked) {
    throw invalidArgument('x-amz-content-sha256', payload, 'a STREAMING- form when the body is aws-chunked');
  }

  const lengthHeader = body.awsChunked ? 'x-amz-decoded-content-length' : 'content-length';
  const length = headers[lengthHeader];
  if (length !== undefined) {
    if (!/^\d+$/.test(length)) throw invalidArgument(lengthHeader, length, 'a number of bytes');
    body.size = Number(length);
  }

  const md5 = headers['content-md5'];
  if (md5 !== undefined) {
    if (!isBase64Of(16, md5)) throw new S3Error('InvalidDigest');
    body.md5 = Buffer.from(md5, 'base64').toString('hex');
  }
  if (!withChecksum) return body;
  addChecksum(body, request);
  checkAnnouncedAlgorithm(body, request);
  return body;
}

/** Only a real header counts: a presigner moves it into the query whether or not a checksum will follow. */
function checkAnnouncedAlgorithm(
  { algorithm, checksum, trailer }: DeclaredBody,
  { headers, incoming }: S3Request,
): void {
  if (incoming.headers[SDK_ALGORITHM] === undefined) return;
  if (checksum === undefined && trailer === undefined) {
    throw new S3Error('InvalidRequest', `${SDK_ALGORITHM} needs the checksum too, in a header or in the trailer.`);
  }
  const announced = parseAlgorithm(headers[SDK_ALGORITHM]);
  if (announced === algorithm) return;
  throw new S3Error('BadDigest', `${SDK_ALGORITHM} is ${announced}, but the checksum that was sent is ${algorithm}.`);
}

function addChecksum(body: DeclaredBody, { headers, incoming }: S3Request): void {
  const trailer = headers['x-amz-trailer']?.toLowerCase();
  const sent = checksumInHeaders(headers);
  const named = parseAlgorithm(headers[SDK_ALGORITHM] ?? headers['x-amz-checksum-algorithm']);
  if (trailer !== undefined) {
    if (sent) throw new S3Error('InvalidRequest', 'Send the checksum in a header or in the trailer, not in both.');
    if (!body.awsChunked) throw new S3Error('InvalidRequest', 'x-amz-trailer needs a STREAMING- x-amz-content-sha256.');
    body.trailer = trailer;
    body.algorithm = ALGORITHMS.find((algorithm) => CHECKSUMS[algorithm].header === trailer);
    if (!body.algorithm) throw notImplemented(`the trailer ${trailer}`);
  } else if (sent) {
    const { header, bytes, create } = CHECKSUMS[sent.algorithm];
    if (!isBase64Of(bytes, sent.value)) throw new S3Error('BadDigest', `${header} must be ${bytes} bytes in base64.`);
    // The JavaScript SDK presigns before there is a body, and puts the checksum of no bytes in the URL.
    if (incoming.headers[header] === undefined && sent.value === create().digest('base64')) return;
    body.algorithm = sent.algorithm;
    body.checksum = sent.value;
  } else {
    body.algorithm = named;
  }
}

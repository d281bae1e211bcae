import type { TLSSocket } from 'node:tls';
import type { AnsweredRequest } from '../../http/index.js';
import type { S3Request } from '../../protocol/index.js';

/** Query parameters whose values are logged. Any other may be a signature, a token or an SSE-C key. */
const OPEN_PARAMETERS = new Set(
  `continuation-token delimiter encoding-type fetch-owner key-marker list-type marker max-buckets max-keys max-parts
  max-uploads part-number-marker partNumber prefix start-after upload-id-marker uploadId version-id-marker versionId
  x-id X-Amz-Algorithm X-Amz-Date X-Amz-Expires X-Amz-SignedHeaders Expires`.split(/\s+/),
);

/** S3's names for what an operation acts on, by the first pattern that its name matches. */
const RESOURCES: [RegExp, string][] = [
  [/^ListBuckets$/, 'SERVICE'],
  [/^DeleteObjects$/, 'MULTI_OBJECT_DELETE'],
  [/^(CreateMultipartUpload|ListMultipartUploads)$/, 'UPLOADS'],
  [/^UploadPart/, 'PART'],
  [/MultipartUpload$|^ListParts$/, 'UPLOAD'],
  [/^ListObjectVersions$/, 'BUCKETVERSIONS'],
  [/BucketPolicy$/, 'BUCKETPOLICY'],
  [/Acl$/, 'ACL'],
  [/^RestoreObject$/, 'RESTORE'],
  [/^ListObjects|Bucket$/, 'BUCKET'],
  [/Object$/, 'OBJECT'],
];

/** A request in the 26 fields of S3's server access log. No field can hold a space, a quote or a line break of its own. */
export function accessLine(answered: AnsweredRequest): string {
  const { incoming, request, responseHeaders, status } = answered;
  const { referer, host, authorization, 'user-agent': agent } = incoming.headers;
  const socket = incoming.socket as Partial<TLSSocket>;
  const [, day, month, year, time] = new Date(answered.time).toUTCString().split(' ');
  const presigned = request?.query.has('X-Amz-Signature') ? 'SigV4' : request?.query.has('Signature') && 'SigV2';
  const signed = authorization && (authorization.startsWith('AWS4') ? 'SigV4' : 'SigV2');
  return [
    encode(answered.bucketOwner?.id),
    encode(answered.bucket),
    `[${day}/${month}/${year}:${time} +0000]`,
    answered.remoteAddress?.replace(/^::ffff:/, ''),
    encode(answered.identity?.account?.id),
    answered.id,
    operationField(answered),
    encode(answered.key),
    quote(request && `${answered.method} ${safeUri(request)} HTTP/${incoming.httpVersion}`),
    status,
    answered.error,
    answered.bytesOut,
    status < 300 && objectSize(answered),
    String(Math.round(answered.duration)),
    String(Math.round(answered.turnaround)),
    // A page that was reached by a presigned URL passes its signature on.
    quote(referer?.replace(/[?#].*/, '').replace(/\/\/[^/]*@/, '//')),
    quote(agent),
    encode(request?.query.get('versionId') ?? responseHeaders['x-amz-version-id']),
    undefined,
    signed || presigned,
    socket.getCipher?.()?.name,
    signed ? 'AuthHeader' : presigned && 'QueryString',
    encode(host),
    socket.getProtocol?.(),
    undefined,
    undefined,
  ]
    .map((value) => value || '-')
    .join(' ');
}

function operationField({ method, operation }: AnsweredRequest): string {
  if (!operation) return `REST.${method}.${method === 'OPTIONS' ? 'PREFLIGHT' : 'UNKNOWN'}`;
  const resource =
    RESOURCES.find(([pattern]) => pattern.test(operation))?.[1] ??
    operation
      .replace(/^[A-Z][a-z]+(Bucket)?|Configuration$/g, '')
      .replace(/\B[A-Z]/g, '_$&')
      .toUpperCase();
  return `REST.${operation.includes('Copy') ? 'COPY' : method}.${resource}`;
}

function objectSize({ operation, incoming, responseHeaders, bytesIn }: AnsweredRequest): string | undefined {
  if (operation === 'PutObject' || operation === 'UploadPart') {
    return String(Number(incoming.headers['x-amz-decoded-content-length']) || bytesIn);
  }
  if (operation !== 'GetObject' && operation !== 'HeadObject') return undefined;
  return responseHeaders['content-range']?.split('/')[1] ?? responseHeaders['content-length'];
}

function safeUri({ path, queryPairs }: S3Request): string {
  const query = queryPairs.map(([name, value]) => {
    // A URL that was encoded twice has its values inside a name.
    if (!/^[\w.-]+$/.test(name)) return 'REDACTED';
    return value === '' ? name : `${name}=${OPEN_PARAMETERS.has(name) ? encode(value) : 'REDACTED'}`;
  });
  return `${encode(path)}${query.length ? '?' : ''}${query.join('&')}`;
}

function encode(text: string | undefined): string | undefined {
  return text?.replace(/[^\w.~/:-]+/g, (run) => Buffer.from(run).toString('hex').toUpperCase().replace(/../g, '%$&'));
}

function quote(text: string | undefined): string {
  return `"${text?.replace(/[^ !#-[\]-~]/g, (character) => encode(character) ?? '') || '-'}"`;
}

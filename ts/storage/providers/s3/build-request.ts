import { hash } from 'node:crypto';
import type { S3Credentials } from '../../store-config.js';
import { signRequest, type WireRequest } from './sign-request.js';

/** From this size the SDK waits for `100 Continue`, and its own cost no longer counts. */
const MAX_BODY_BYTES = 2 * 1024 * 1024;

const HEADER_OF = new Map(
  Object.entries({
    ACL: 'x-amz-acl',
    CacheControl: 'cache-control',
    ContentDisposition: 'content-disposition',
    ContentEncoding: 'content-encoding',
    ContentLanguage: 'content-language',
    ContentType: 'content-type',
    IfMatch: 'if-match',
    IfNoneMatch: 'if-none-match',
    Range: 'range',
    StorageClass: 'x-amz-storage-class',
    Tagging: 'x-amz-tagging',
  }),
);

/** The same in every request of one operation. */
const FIXED_HEADERS = ['host', 'user-agent', 'x-amz-user-agent', 'accept-encoding'];

export interface ObjectInput {
  Bucket: string;
  Key: string;
  Body?: Uint8Array;
  Metadata?: Record<string, string>;
}

/** What the SDK worked out for one operation on one bucket. Its path ends where the key begins. */
export interface RequestPattern extends WireRequest {
  region: string;
  sendsMd5: boolean;
}

/** What makes two sendings of one input differ. */
export interface Sending {
  credentials: S3Credentials;
  stamp: string;
  invocationId: string;
}

/** Whether `buildRequest` knows every field of a command's input. */
export function isPlainInput(input: object): input is ObjectInput {
  return Object.entries(input).every(([field, value]) => {
    if (value === undefined || field === 'Metadata') return true;
    if (field === 'Body') return value instanceof Uint8Array && value.length < MAX_BODY_BYTES;
    return typeof value === 'string' && value !== '' && (field === 'Bucket' || field === 'Key' || HEADER_OF.has(field));
  });
}

export function buildRequest(pattern: RequestPattern, input: ObjectInput, sending: Sending): WireRequest {
  const { method, protocol, hostname, port, query } = pattern;
  const { Body: body, Metadata } = input;
  const headers: Record<string, string> = { 'amz-sdk-invocation-id': sending.invocationId };
  // Adding to a spread copy is several times slower.
  Object.assign(headers, pattern.headers);
  for (const [field, value] of Object.entries(input)) {
    const name = HEADER_OF.get(field);
    if (name && value !== undefined) headers[name] = value;
  }
  for (const [name, value] of Object.entries(Metadata ?? {})) headers[`x-amz-meta-${name.toLowerCase()}`] = value;
  if (body) {
    headers['content-type'] ??= 'application/octet-stream';
    headers['content-length'] = String(body.length);
    if (pattern.sendsMd5) headers['content-md5'] = hash('md5', body, 'base64');
  }
  const path = pattern.path + encodeKey(input.Key);
  const request = { method, protocol, hostname, port, path, query, headers, body };
  signRequest(request, sending.credentials, pattern.region, sending.stamp);
  return request;
}

/**
 * The pattern of a first attempt that the SDK made, if `buildRequest` makes that very request from it, signature included.
 * So whatever only the SDK knows (directory buckets, SigV4A, tracing, a later release's habits) stays with the SDK.
 */
export function patternOf(
  sent: WireRequest,
  input: ObjectInput,
  credentials: S3Credentials,
): RequestPattern | undefined {
  const { method, protocol, hostname, port, path, query, headers } = sent;
  const region = /\/\d{8}\/([^/]+)\/s3\/aws4_request,/.exec(headers.authorization)?.[1];
  if (region === undefined || !headers['amz-sdk-request']?.startsWith('attempt=1;')) return undefined;
  const kept = [...FIXED_HEADERS, 'amz-sdk-request'].filter((name) => name in headers);
  const pattern: RequestPattern = {
    ...{ method, protocol, hostname, port, query, region },
    path: path.slice(0, -encodeKey(input.Key).length),
    headers: Object.fromEntries(kept.map((name) => [name, headers[name]])),
    sendsMd5: 'content-md5' in headers,
  };
  const sending = { credentials, stamp: headers['x-amz-date'], invocationId: headers['amz-sdk-invocation-id'] };
  const built = buildRequest(pattern, input, sending);
  const names = Object.keys({ ...headers, ...built.headers });
  return names.every((name) => built.headers[name] === headers[name]) ? pattern : undefined;
}

function encodeKey(key: string): string {
  return encodeURIComponent(key).replace(/%2F|[!'()*]/g, (found) =>
    found === '%2F' ? '/' : `%${found.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

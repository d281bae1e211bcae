import type { IncomingMessage, ServerResponse } from 'node:http';
import { S3Error } from './s3-error.js';
import { decodeUri, parseQuery, toByteString } from './uri.js';

export type RequestHeaders = Record<string, string | undefined>;
export type Query = ReadonlyMap<string, string>;

export interface S3Request {
  method: string;
  /** Decoded, and otherwise as it was sent. */
  path: string;
  /** '' when the request addresses the service. */
  bucket: string;
  /** '' when the request addresses the service or a bucket. */
  key: string;
  query: Query;
  /** The query with its repeated names, which a signature covers. */
  queryPairs: readonly [string, string][];
  /** One character per byte. Includes the `x-amz-*` headers that a presigner moved into the query. */
  headers: RequestHeaders;
  /** For reading the body and checking the signature. Operations use neither. */
  incoming: IncomingMessage;
  outgoing: ServerResponse;
}

const NO_QUERY: Query = new Map();
const MAX_KEY_BYTES = 1024;

/** Splits a request into bucket, key and query. The path is never normalised: `a//b` and `../a` are keys. */
export function parseRequest(incoming: IncomingMessage, outgoing: ServerResponse, domains: string[]): S3Request {
  let url = incoming.url ?? '/';
  if (url[0] !== '/') url = url.replace(/^https?:\/\/[^/?]*\/?/i, '/');
  if (url[0] !== '/') throw new S3Error('InvalidURI', 'The path must begin with a slash.');
  const mark = url.indexOf('?');
  const path = decodeUri(mark < 0 ? url : url.slice(0, mark));
  const queryPairs = mark < 0 ? [] : parseQuery(url.slice(mark + 1));
  const headers = withHoistedHeaders(incoming.headers as RequestHeaders, queryPairs);

  let bucket = bucketInHost(headers.host ?? '', domains);
  let key = path.slice(1);
  if (bucket === undefined) {
    const slash = key.indexOf('/');
    if (slash === 0) throw new S3Error('InvalidURI', 'The path must begin with a bucket name, not with two slashes.');
    bucket = slash < 0 ? key : key.slice(0, slash);
    key = slash < 0 ? '' : key.slice(slash + 1);
  }
  checkKey(key);
  const query = mark < 0 ? NO_QUERY : new Map(queryPairs);
  return { method: incoming.method ?? '', path, bucket, key, query, queryPairs, headers, incoming, outgoing };
}

/** The scheme and host by which the client reached the server, for URLs in an answer. */
export function originOf({ incoming }: S3Request): string {
  return `${'encrypted' in incoming.socket ? 'https' : 'http'}://${incoming.headers.host}`;
}

/** Throws KeyTooLongError past S3's limit, on which the catalog's own limit relies. */
export function checkKey(key: string): void {
  if (key.length * 3 <= MAX_KEY_BYTES) return;
  const size = Buffer.byteLength(key);
  if (size <= MAX_KEY_BYTES) return;
  throw new S3Error('KeyTooLongError', undefined, { Size: size, MaxSizeAllowed: MAX_KEY_BYTES });
}

function bucketInHost(host: string, domains: string[]): string | undefined {
  const colon = host.lastIndexOf(':');
  const name = (colon < 0 ? host : host.slice(0, colon)).toLowerCase();
  for (const domain of domains) {
    if (name === domain) return undefined;
    const dot = name.length - domain.length - 1;
    // No bucket name is shorter than three characters, so `s3.localhost` is the service.
    if (dot >= 3 && name[dot] === '.' && name.endsWith(domain)) return name.slice(0, dot);
  }
  return undefined;
}

function withHoistedHeaders(sent: RequestHeaders, query: [string, string][]): RequestHeaders {
  let headers = sent;
  for (const [parameter, value] of query) {
    if (!/^x-amz-/i.test(parameter)) continue;
    if (headers === sent) headers = { ...sent };
    headers[parameter.toLowerCase()] ??= toByteString(value);
  }
  return headers;
}

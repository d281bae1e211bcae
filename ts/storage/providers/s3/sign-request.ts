import { createHmac, createSecretKey, hash, type KeyObject } from 'node:crypto';
import type { S3Credentials } from '../../store-config.js';

export interface WireRequest {
  method: string;
  protocol: string;
  hostname: string;
  port?: number;
  /** Already percent-encoded. */
  path: string;
  /** At most the `x-id` parameter, whose value needs no encoding. */
  query: { 'x-id'?: string };
  /** Names are in lower case. */
  headers: Record<string, string>;
  body?: Uint8Array;
}

const UNSIGNED = new Set(['accept-encoding', 'cache-control', 'user-agent']);

const sha256 = (data: string | Uint8Array): string => hash('sha256', data);
const EMPTY_SHA256 = sha256('');

/** A signing key lasts a day. Refreshed credentials are a new object, and so get a new one. */
const signingKeys = new WeakMap<S3Credentials, { scope: string; key: KeyObject }>();

/** Adds the headers of Signature Version 4. `stamp` is the time, as in 20260302T091400Z. */
export function signRequest(request: WireRequest, credentials: S3Credentials, region: string, stamp: string): void {
  const { method, path, query, headers, body } = request;
  const payload = body ? sha256(body) : EMPTY_SHA256;
  headers['x-amz-date'] = stamp;
  if (credentials.sessionToken) headers['x-amz-security-token'] = credentials.sessionToken;
  headers['x-amz-content-sha256'] = payload;
  const names = Object.keys(headers)
    .filter((name) => !UNSIGNED.has(name))
    .sort();
  let lines = '';
  for (const name of names) lines += `${name}:${squeeze(headers[name])}\n`;
  const signed = names.join(';');
  const canonical = `${method}\n${path}\n${query['x-id'] ? `x-id=${query['x-id']}` : ''}\n${lines}\n${signed}\n${payload}`;
  const scope = `${stamp.slice(0, 8)}/${region}/s3/aws4_request`;
  const signature = createHmac('sha256', signingKey(credentials, scope))
    .update(`AWS4-HMAC-SHA256\n${stamp}\n${scope}\n${sha256(canonical)}`)
    .digest('hex');
  headers.authorization = `AWS4-HMAC-SHA256 Credential=${credentials.accessKeyId}/${scope}, SignedHeaders=${signed}, Signature=${signature}`;
}

function squeeze(value: string): string {
  return /\s/.test(value) ? value.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '') : value;
}

function signingKey(credentials: S3Credentials, scope: string): KeyObject {
  const known = signingKeys.get(credentials);
  if (known?.scope === scope) return known.key;
  let bytes = Buffer.from(`AWS4${credentials.secretAccessKey}`);
  for (const part of scope.split('/')) bytes = createHmac('sha256', bytes).update(part).digest();
  const key = createSecretKey(bytes);
  signingKeys.set(credentials, { scope, key });
  return key;
}

import { createHmac, hash } from 'node:crypto';
import type { Settings } from '../config.js';
import { encodeUriComponent, encodeUriPath, isAscii, S3Error, type S3Request } from '../protocol/index.js';
import { ChunkSignatures } from './chunk-signatures.js';
import type { AccessKey, Identity, Keyring } from './keyring.js';
import { signatureMatches } from './signature-matches.js';
import type { Claim } from './sigv4-claim.js';

const MAX_SKEW_MS = 15 * 60_000;
const MAX_CACHED_KEYS = 64;

/** Checks a claim against the request. The body is checked against the claimed hash when it is read. */
export function verifySigV4(request: S3Request, claim: Claim, keyring: Keyring, settings: Settings): Identity {
  const { region } = settings;
  if (settings.regionIsEnforced && claim.region !== region) {
    const message = `The region '${claim.region}' is wrong; expecting '${region}'.`;
    throw new S3Error(claim.malformed, message, { Region: region }, { 'x-amz-bucket-region': region });
  }
  const key = keyring.require(claim.accessKeyId);
  checkTime(claim, settings.clock.now());
  const signedHeaders = claim.signedHeaders.split(';');
  checkCoverage(request, signedHeaders);

  const signingKey = signingKeyFor(key, claim.scope);
  const canonical = canonicalRequest(request, claim, signedHeaders);
  const toSign = (bytes: string | Buffer): string =>
    `AWS4-HMAC-SHA256\n${claim.timestamp}\n${claim.scope}\n${hash('sha256', bytes)}`;
  const stringToSign = toSign(canonical);
  // Most clients sign a header's bytes. The JavaScript SDK signs UTF-8 and sends Latin-1.
  const matches =
    signatureMatches(signingKey, stringToSign, claim.signature) ||
    (!isAscii(canonical) && signatureMatches(signingKey, toSign(Buffer.from(canonical, 'latin1')), claim.signature));
  if (!matches) {
    const details = { AWSAccessKeyId: key.id, StringToSign: stringToSign, CanonicalRequest: canonical };
    throw new S3Error('SignatureDoesNotMatch', undefined, details);
  }
  const streams = request.headers['x-amz-content-sha256']?.startsWith('STREAMING-AWS4');
  return { account: key.account, chunkSignatures: streams ? new ChunkSignatures(signingKey, claim) : undefined };
}

function checkTime({ signedAt, expires, timestamp }: Claim, now: number): void {
  const iso = (time: number): string => new Date(time).toISOString();
  if (expires === undefined) {
    if (Math.abs(now - signedAt) <= MAX_SKEW_MS) return;
    const details = { RequestTime: timestamp, ServerTime: iso(now), MaxAllowedSkewMilliseconds: MAX_SKEW_MS };
    throw new S3Error('RequestTimeTooSkewed', undefined, details);
  }
  if (signedAt - now > MAX_SKEW_MS) throw new S3Error('AccessDenied', 'Request is not valid yet');
  const end = signedAt + expires * 1000;
  if (now > end) throw new S3Error('AccessDenied', 'Request has expired', { Expires: iso(end), ServerTime: iso(now) });
}

/** An unsigned `x-amz-*` header would let whoever holds a signed request change what it does. */
function checkCoverage({ incoming }: S3Request, signedHeaders: string[]): void {
  for (const name in incoming.headers) {
    const mustBeSigned = name === 'host' || (name.startsWith('x-amz-') && name !== 'x-amz-content-sha256');
    if (mustBeSigned && !signedHeaders.includes(name)) {
      throw new S3Error('AccessDenied', `The header ${name} was sent but not signed.`, { HeadersNotSigned: name });
    }
  }
}

function signingKeyFor({ secret, signingKeys }: AccessKey, scope: string): Buffer {
  let key = signingKeys.get(scope);
  if (!key) {
    key = Buffer.from(`AWS4${secret}`);
    for (const step of scope.split('/')) key = createHmac('sha256', key).update(step).digest();
    if (signingKeys.size >= MAX_CACHED_KEYS) signingKeys.clear();
    signingKeys.set(scope, key);
  }
  return key;
}

function canonicalRequest(request: S3Request, claim: Claim, signedHeaders: string[]): string {
  let headers = '';
  for (const name of signedHeaders) headers += `${name}:${canonicalHeader(request, name)}\n`;
  const target = `${request.method}\n${encodeUriPath(request.path)}\n${canonicalQuery(request)}`;
  return `${target}\n${headers}\n${claim.signedHeaders}\n${claim.payloadHash}`;
}

function canonicalHeader({ incoming }: S3Request, name: string): string {
  const value = Object.hasOwn(incoming.headers, name) ? String(incoming.headers[name]) : '';
  if (!/[ \t]/.test(value)) return value;
  // Node joins repeated headers with ', ' and SigV4 with ','.
  return (incoming.headersDistinct[name] ?? []).join(',').replace(/[ \t]+/g, ' ');
}

function canonicalQuery({ queryPairs }: S3Request): string {
  if (queryPairs.length === 0) return '';
  // \0 sorts a name before any longer one that begins with it, as '=' would not.
  return queryPairs
    .filter(([name]) => name !== 'X-Amz-Signature')
    .map(([name, value]) => `${encodeUriComponent(name)}\0${encodeUriComponent(value)}`)
    .sort()
    .join('&')
    .replaceAll('\0', '=');
}

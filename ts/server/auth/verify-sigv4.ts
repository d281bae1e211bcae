import { hash } from 'node:crypto';
import type { Settings } from '../config.js';
import { encodeUriComponent, encodeUriPath, isAscii, S3Error, type S3Request } from '../protocol/index.js';
import { ChunkSignatures } from './chunk-signatures.js';
import { hideSecrets } from './hide-secrets.js';
import type { Identity, Keyring } from './keyring.js';
import { checkLifetime, checkSkew } from './signature-times.js';
import { sigV4Key } from './signing-keys.js';
import { type Claim, checkRegion } from './sigv4-claim.js';

/** Clients sign few different lists of headers, and a name that was used before is looked up much faster. */
const headerLists = new Map<string, string[]>();
const MAX_HEADER_LISTS = 64;

/** Checks a claim against the request. The body is checked against the claimed hash when it is read. */
export function verifySigV4(request: S3Request, claim: Claim, keyring: Keyring, settings: Settings): Identity {
  const { signedAt, expires, signature } = claim;
  checkRegion(claim.region, claim.malformed, settings);
  const key = keyring.require(claim.accessKeyId);
  if (expires === undefined) checkSkew(signedAt, claim.timestamp, settings);
  else checkLifetime(signedAt, signedAt + expires * 1000, settings);
  const signedHeaders = splitHeaderList(claim.signedHeaders);
  checkCoverage(request, signedHeaders);

  const signingKey = sigV4Key(key, claim.scope);
  const canonical = canonicalRequest(request, claim, signedHeaders);
  const stringToSign = textToSign(claim, canonical);
  // Most clients sign a header's bytes. The JavaScript SDK signs UTF-8 and sends Latin-1.
  const matches =
    signingKey.signed(stringToSign, signature) ||
    (!isAscii(canonical) && signingKey.signed(textToSign(claim, Buffer.from(canonical, 'latin1')), signature));
  if (!matches) {
    const details = { AWSAccessKeyId: key.id, StringToSign: stringToSign, CanonicalRequest: hideSecrets(canonical) };
    throw new S3Error('SignatureDoesNotMatch', undefined, details);
  }
  const streams = request.headers['x-amz-content-sha256']?.startsWith('STREAMING-AWS4');
  return { account: key.account, chunkSignatures: streams ? new ChunkSignatures(signingKey, claim) : undefined };
}

function textToSign({ timestamp, scope }: Claim, canonical: string | Buffer): string {
  return `AWS4-HMAC-SHA256\n${timestamp}\n${scope}\n${hash('sha256', canonical)}`;
}

function splitHeaderList(list: string): string[] {
  let names = headerLists.get(list);
  if (!names) {
    if (headerLists.size >= MAX_HEADER_LISTS) headerLists.clear();
    names = list.split(';');
    headerLists.set(list, names);
  }
  return names;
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

function canonicalRequest(request: S3Request, claim: Claim, signedHeaders: string[]): string {
  let headers = '';
  for (const name of signedHeaders) headers += `${name}:${canonicalHeader(request, name)}\n`;
  const target = `${request.method}\n${encodeUriPath(request.path)}\n${canonicalQuery(request)}`;
  return `${target}\n${headers}\n${claim.signedHeaders}\n${claim.payloadHash}`;
}

/** Version 2 of the JavaScript SDK signs headers that it then sends only in the query. */
function canonicalHeader({ headers, incoming }: S3Request, name: string): string {
  const value = headers[name];
  if (typeof value === 'string' && !value.includes(' ') && !value.includes('\t')) return value;
  if (!Object.hasOwn(headers, name)) return '';
  // Node joins repeated headers with ', ' and SigV4 with ','.
  return (incoming.headersDistinct[name] ?? [value]).join(',').replace(/[ \t]+/g, ' ');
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

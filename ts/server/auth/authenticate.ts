import type { Settings } from '../config.js';
import { notImplemented, S3Error, type S3Request } from '../protocol/index.js';
import type { Identity, Keyring } from './keyring.js';
import { claimInHeader, claimInQuery } from './sigv4-claim.js';
import { verifySigV2Header, verifySigV2Query } from './verify-sigv2.js';
import { verifySigV4 } from './verify-sigv4.js';

type Scheme = (request: S3Request, keyring: Keyring, settings: Settings) => Identity;

const refuseSigV4A: Scheme = () => {
  throw notImplemented('Signature Version 4A; sign with AWS4-HMAC-SHA256');
};

/** By the first word of the Authorization header. */
const HEADER_SCHEMES: [string, Scheme][] = [
  ['AWS4-HMAC-SHA256 ', (request, keys, settings) => verifySigV4(request, claimInHeader(request), keys, settings)],
  ['AWS4-ECDSA-P256-SHA256 ', refuseSigV4A],
  ['AWS ', verifySigV2Header],
];

/** By a query parameter that only this scheme uses. */
const QUERY_SCHEMES: [string[], Scheme][] = [
  [
    ['X-Amz-Algorithm', 'X-Amz-Credential', 'X-Amz-Signature'],
    (request, keys, settings) => verifySigV4(request, claimInQuery(request), keys, settings),
  ],
  [['AWSAccessKeyId'], verifySigV2Query],
];

/** Says who made a request. One without a signature is anonymous; one with a bad signature throws. */
export function authenticate(request: S3Request, keyring: Keyring, settings: Settings): Identity {
  if (!settings.authEnabled) return { account: keyring.firstAccount };
  const { query, headers } = request;
  const inQuery = query.size ? QUERY_SCHEMES.find(([names]) => names.some((name) => query.has(name))) : undefined;
  const { authorization } = headers;
  if (!authorization) return inQuery ? inQuery[1](request, keyring, settings) : {};
  if (inQuery) throw new S3Error('InvalidArgument', 'Sign in the Authorization header or in the query, not in both.');
  const inHeader = HEADER_SCHEMES.find(([start]) => authorization.startsWith(start))?.[1];
  if (!inHeader) throw new S3Error('InvalidArgument', 'The Authorization header has an unsupported type.');
  return inHeader(request, keyring, settings);
}

import type { Settings } from '../config.js';
import { parseHttpDate, S3Error, type S3ErrorCode, type S3Request } from '../protocol/index.js';

/** What a request says about its own SigV4 signature. None of it is verified yet. */
export interface Claim {
  accessKeyId: string;
  /** `DATE/REGION/s3/aws4_request` */
  scope: string;
  region: string;
  /** `20260131T235959Z` */
  timestamp: string;
  signedAt: number;
  signedHeaders: string;
  signature: string;
  payloadHash: string;
  /** For a presigned URL: the seconds for which it holds. */
  expires?: number;
  /** The error for a claim of this form that is malformed. */
  malformed: S3ErrorCode;
}

const MAX_EXPIRES = 7 * 24 * 3600;
const TIMESTAMP = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/;
const CREDENTIAL = /^(.+)\/((\d{8})\/([^/]*)\/s3\/aws4_request)$/;

/** The requests of one second share a timestamp. */
let lastTimestamp = '';
let lastTime = Number.NaN;

/** Reads `20260131T235959Z`. NaN for anything else. */
export function parseTimestamp(timestamp: string): number {
  if (timestamp !== lastTimestamp) {
    const match = TIMESTAMP.exec(timestamp);
    lastTime = match ? Date.UTC(+match[1], +match[2] - 1, +match[3], +match[4], +match[5], +match[6]) : Number.NaN;
    lastTimestamp = timestamp;
  }
  return lastTime;
}

type Credential = Pick<Claim, 'accessKeyId' | 'scope' | 'region'>;

/** And a client sends one credential all day. This is only its text, split: nothing here is a secret or a verdict. */
let lastCredential: (Credential & { text: string; date: string }) | undefined;

export function parseCredential(text: string, timestamp: string, malformed: S3ErrorCode): Credential {
  if (text !== lastCredential?.text) {
    const match = CREDENTIAL.exec(text);
    if (!match) throw new S3Error(malformed, 'The credential must have the form KEY/DATE/REGION/s3/aws4_request.');
    lastCredential = { text, accessKeyId: match[1], scope: match[2], date: match[3], region: match[4] };
  }
  if (timestamp.startsWith(lastCredential.date)) return lastCredential;
  throw new S3Error(malformed, "The credential's date is not the request's.");
}

/** Throws `malformed`, in the form from which clients learn the right region. */
export function checkRegion(claimed: string, malformed: S3ErrorCode, { region, regionIsEnforced }: Settings): void {
  if (!regionIsEnforced || claimed === region) return;
  const message = `The region '${claimed}' is wrong; expecting '${region}'.`;
  throw new S3Error(malformed, message, { Region: region }, { 'x-amz-bucket-region': region });
}

/** The value after `name`, which ends in `=`, in an Authorization header. Commas or spaces part them. */
function component(header: string, name: string): string {
  const at = header.indexOf(name);
  if (at < 0) return '';
  const comma = header.indexOf(',', at);
  const space = header.indexOf(' ', at);
  return header.slice(at + name.length, Math.min(comma < 0 ? header.length : comma, space < 0 ? header.length : space));
}

function timestampOfDate(date = ''): string {
  if (TIMESTAMP.test(date)) return date;
  const time = parseHttpDate(date);
  return Number.isNaN(time) ? '' : new Date(time).toISOString().replace(/[-:]|\.\d+/g, '');
}

export function claimInHeader({ headers }: S3Request): Claim {
  const malformed = 'AuthorizationHeaderMalformed';
  const header = headers.authorization ?? '';
  const credential = component(header, 'Credential=');
  const signedHeaders = component(header, 'SignedHeaders=');
  const signature = component(header, 'Signature=');
  if (!credential || !signedHeaders || !signature) {
    throw new S3Error(malformed, 'The Authorization header needs Credential, SignedHeaders and Signature.');
  }
  const timestamp = headers['x-amz-date'] ?? timestampOfDate(headers.date);
  const signedAt = parseTimestamp(timestamp);
  if (Number.isNaN(signedAt)) throw new S3Error('AccessDenied', 'A signed request needs a valid x-amz-date or Date.');
  const payloadHash = headers['x-amz-content-sha256'];
  if (!payloadHash) throw new S3Error('InvalidRequest', 'A signed request needs the header x-amz-content-sha256.');
  const { accessKeyId, scope, region } = parseCredential(credential, timestamp, malformed);
  return { accessKeyId, scope, region, timestamp, signedAt, signedHeaders, signature, payloadHash, malformed };
}

export function claimInQuery({ query }: S3Request): Claim {
  const malformed = 'AuthorizationQueryParametersError';
  const required = (name: string): string => {
    const value = query.get(name);
    if (!value) throw new S3Error(malformed, `A presigned URL needs the parameter ${name}.`);
    return value;
  };
  if (required('X-Amz-Algorithm') !== 'AWS4-HMAC-SHA256') {
    throw new S3Error(malformed, 'X-Amz-Algorithm must be AWS4-HMAC-SHA256.');
  }
  const timestamp = required('X-Amz-Date');
  const signedAt = parseTimestamp(timestamp);
  if (Number.isNaN(signedAt)) throw new S3Error(malformed, 'X-Amz-Date must have the form 20260131T235959Z.');
  const expires = required('X-Amz-Expires');
  if (!/^\d+$/.test(expires) || Number(expires) > MAX_EXPIRES) {
    throw new S3Error(malformed, `X-Amz-Expires must be from 0 to ${MAX_EXPIRES} seconds, which is a week.`);
  }
  const { accessKeyId, scope, region } = parseCredential(required('X-Amz-Credential'), timestamp, malformed);
  return {
    accessKeyId,
    scope,
    region,
    timestamp,
    signedAt,
    signedHeaders: required('X-Amz-SignedHeaders'),
    signature: required('X-Amz-Signature'),
    payloadHash: query.get('X-Amz-Content-Sha256') ?? 'UNSIGNED-PAYLOAD',
    expires: Number(expires),
    malformed,
  };
}

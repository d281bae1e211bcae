import { printable } from '../../../text/index.js';
import { preconditionFailed } from '../../conditions.js';
import type { HeadOptions, KeepOptions } from '../../provider.js';
import {
  bucketExists,
  bucketNotEmpty,
  noSuchBucket,
  notFound,
  quote,
  StorageError,
  type StorageErrorCode,
} from '../../storage-error.js';
import type { S3Settings } from './s3-settings.js';

/** What a request was about. */
export interface Subject {
  action: string;
  key?: string;
  /** When it is not the store's own. */
  bucket?: string;
  conditions?: HeadOptions;
  keep?: KeepOptions;
}

const BY_NAME = new Map<string, StorageErrorCode>(
  Object.entries({
    NoSuchKey: 'NotFound',
    NoSuchBucket: 'NoSuchBucket',
    BucketAlreadyExists: 'AlreadyExists',
    BucketAlreadyOwnedByYou: 'AlreadyExists',
    BucketNameUnavailable: 'AlreadyExists',
    BucketNotEmpty: 'BucketNotEmpty',
    PreconditionFailed: 'PreconditionFailed',
    KeyTooLongError: 'InvalidKey',
    InvalidObjectName: 'InvalidKey',
    InvalidURI: 'InvalidKey',
    XMinioInvalidObjectName: 'InvalidKey',
    InvalidArgument: 'InvalidArgument',
    InvalidBucketName: 'InvalidArgument',
    InvalidStorageClass: 'InvalidArgument',
    MetadataTooLarge: 'InvalidArgument',
    EntityTooLarge: 'InvalidArgument',
    AuthorizationHeaderMalformed: 'InvalidConfig',
    IllegalLocationConstraintException: 'InvalidConfig',
    InvalidLocationConstraint: 'InvalidConfig',
    PermanentRedirect: 'InvalidConfig',
    AccessDenied: 'AccessDenied',
    CredentialsProviderError: 'AccessDenied',
    ExpiredToken: 'AccessDenied',
    InvalidToken: 'AccessDenied',
    AccessControlListNotSupported: 'Unsupported',
    NotImplemented: 'Unsupported',
    QuotaExceeded: 'NoSpace',
    ConditionalRequestConflict: 'Unavailable',
    InternalError: 'Unavailable',
    NoSuchUpload: 'Unavailable',
    OperationAborted: 'Unavailable',
    RequestTimeout: 'Unavailable',
    ServiceUnavailable: 'Unavailable',
    SlowDown: 'Unavailable',
    TimeoutError: 'Unavailable',
  } as const),
);

/** 404 is left out on purpose: by itself it does not say whether the key or the bucket is missing. */
const BY_STATUS: Record<number, StorageErrorCode> = {
  304: 'NotModified',
  401: 'AccessDenied',
  403: 'AccessDenied',
  408: 'Unavailable',
  412: 'PreconditionFailed',
  416: 'InvalidRange',
  429: 'Unavailable',
  501: 'Unsupported',
  507: 'NoSpace',
};

const ADVICE: Partial<Record<StorageErrorCode, string>> = {
  AccessDenied: ' Check the credentials and what they may do.',
  InvalidConfig: ' Check the region and the endpoint.',
  Unavailable: ' Check the endpoint, or try again later.',
};

/** Refusals for which the advice of their code would mislead. */
const ADVICE_BY_NAME = new Map(
  Object.entries({
    AccessControlListNotSupported:
      ' The bucket has ACLs turned off, as new AWS buckets do, so one object cannot be made public. Use a presigned URL, grant reading in a bucket policy, or turn ACLs on under Object Ownership.',
    InvalidObjectState: ' The object is in an archive storage class. Restore it at the service first.',
    RequestTimeTooSkewed: " Set this machine's clock.",
  }),
);

const UNTRUSTED = /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF|GET_ISSUER)/;
const NETWORK_FAILURE = /^E(CONN|HOST|NET|PIPE|TIMEDOUT|NOTFOUND|AI_)/;

/** The rest of an SDK error can hold the signed request, session token included. */
const HARMLESS_FIELDS = ['name', 'message', 'stack', 'code', 'Code', 'RequestId', '$fault', '$metadata'];

interface SdkError extends Error {
  code?: string;
  $metadata?: { httpStatusCode?: number };
}

export function statusOf(error: unknown): number | undefined {
  return (error as SdkError | undefined)?.$metadata?.httpStatusCode;
}

export function translateError(error: unknown, subject: Subject, settings: S3Settings): StorageError {
  if (error instanceof StorageError) return error;
  const cause = withoutSecrets(error instanceof Error ? error : new Error(String(error)), settings);
  const { action, key, bucket = settings.bucket, conditions = {} } = subject;
  const status = statusOf(cause);
  const code = codeOf(cause, status);
  if (code === 'NotFound' && key !== undefined) return notFound(key, cause);
  if (code === 'PreconditionFailed' && key !== undefined) return preconditionFailed(key, conditions, cause);
  if (code === 'NoSuchBucket') return noSuchBucket(bucket, cause);
  if (code === 'AlreadyExists') return bucketExists(bucket, cause);
  if (code === 'BucketNotEmpty') return bucketNotEmpty(bucket, cause);
  const what = key === undefined ? '' : ` ${quote(key)}`;
  const where = `bucket ${quote(bucket)}${settings.endpoint ? ` at ${settings.endpoint}` : ''}`;
  const facts = [
    status && `HTTP ${status}`,
    /^(Unknown|Error$|\d+$)/.test(cause.name) ? cause.code : cause.name,
    cause.message !== 'UnknownError' && cause.message.split('\n')[0].slice(0, 300).replace(/\.$/, ''),
  ];
  const answer = printable(facts.filter(Boolean).join(', '));
  return new StorageError(code, `Could not ${action}${what} (${where}): ${answer}.${adviceOn(code, cause, subject)}`, {
    key,
    cause,
  });
}

function adviceOn(code: StorageErrorCode, error: SdkError, { keep }: Subject): string {
  if (UNTRUSTED.test(String(error.code))) return ' To trust its certificate, name the issuer in NODE_EXTRA_CA_CERTS.';
  const advice = ADVICE_BY_NAME.get(error.name) ?? ADVICE[code] ?? '';
  if (error.name !== 'AccessDenied') return advice;
  const forPublic = ' A public object needs s3:PutObjectAcl, and a bucket whose Block Public Access allows ACLs.';
  return `${advice}${keep?.public ? forPublic : ''}${keep?.expiresInDays ? ' Expiry needs s3:PutObjectTagging.' : ''}`;
}

function codeOf(error: SdkError, status: number | undefined): StorageErrorCode {
  const known = BY_NAME.get(error.name) ?? BY_STATUS[status ?? 0];
  if (known) return known;
  return (status ?? 0) >= 500 || NETWORK_FAILURE.test(String(error.code)) ? 'Unavailable' : 'Unknown';
}

/** A copy, of the same class, since the SDK attaches its request in a way that cannot be undone. */
function withoutSecrets(error: Error, { credentials }: S3Settings): SdkError {
  const { AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN } = process.env;
  const secrets = [credentials?.secretAccessKey, credentials?.sessionToken, AWS_SECRET_ACCESS_KEY, AWS_SESSION_TOKEN];
  const copy: SdkError = Object.setPrototypeOf(new Error(), Object.getPrototypeOf(error));
  for (const field of HARMLESS_FIELDS) {
    let value: unknown = Reflect.get(error, field);
    if (value === undefined) continue;
    for (const secret of secrets) {
      // A short stand-in such as "test" would blank out ordinary words.
      if (typeof value === 'string' && secret && secret.length >= 8) value = value.replaceAll(secret, '***');
    }
    const enumerable = field !== 'message' && field !== 'stack';
    Object.defineProperty(copy, field, { value, enumerable, writable: true, configurable: true });
  }
  return copy;
}

import { printable } from '../text/index.js';

export type StorageErrorCode =
  /** The bucket exists and the key does not. */
  | 'NotFound'
  | 'NoSuchBucket'
  /** A bucket of that name exists. */
  | 'AlreadyExists'
  | 'BucketNotEmpty'
  /** `ifMatch`, or `ifNoneMatch` on a write, did not hold. Nothing was changed. */
  | 'PreconditionFailed'
  /** `ifNoneMatch` on a read matched. */
  | 'NotModified'
  /** The key is empty, over 1,024 bytes or not valid Unicode, or this provider cannot hold it exactly. */
  | 'InvalidKey'
  /** The range holds no byte of the object. */
  | 'InvalidRange'
  /** A malformed body or option. */
  | 'InvalidArgument'
  /** A store URL or config that cannot be used. */
  | 'InvalidConfig'
  /** Credentials are missing, wrong or not enough. Says nothing of whether the key exists. */
  | 'AccessDenied'
  /** The provider cannot honour the operation or one of its options. */
  | 'Unsupported'
  /** The caller's signal fired. */
  | 'Aborted'
  /** The stream given to put threw; its error is the cause. The old object stays. */
  | 'SourceFailed'
  /** A download broke off, or had another length than announced. */
  | 'Incomplete'
  /** The service is unreachable, throttling or failing. Trying later may work. */
  | 'Unavailable'
  /** The disk or the quota is full. */
  | 'NoSpace'
  /** SmartBucket only: another holder has locked the file. Nothing was changed. */
  | 'Locked'
  /** The store has been closed. */
  | 'Closed'
  | 'Unknown';

const BRAND = Symbol.for('tstest-kit.StorageError');

/** Every failure of an `ObjectStore`. Branch on `code`, which is the same on every provider; `cause` is the original. */
export class StorageError extends Error {
  override readonly name = 'StorageError';
  readonly code: StorageErrorCode;
  readonly key?: string;

  constructor(code: StorageErrorCode, message: string, options: { key?: string; cause?: unknown } = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.key = options.key;
  }

  get [BRAND](): true {
    return true;
  }

  /** A provider may come with its own copy of this package, and its errors must still count. */
  static override [Symbol.hasInstance](value: unknown): value is StorageError {
    return typeof value === 'object' && value !== null && BRAND in value;
  }
}

/** A key or name as messages show it: quoted, cut to a readable length and safe for a terminal. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text));
}

export function notFound(key: string, cause?: unknown): StorageError {
  return new StorageError('NotFound', `There is no object with the key ${quote(key)}.`, { key, cause });
}

export function noSuchBucket(name: string, cause?: unknown): StorageError {
  return new StorageError('NoSuchBucket', `There is no bucket ${quote(name)}. Check the name, or create it.`, {
    cause,
  });
}

export function bucketExists(name: string, cause?: unknown): StorageError {
  return new StorageError('AlreadyExists', `The bucket ${quote(name)} exists already.`, { cause });
}

export function bucketNotEmpty(name: string, cause?: unknown): StorageError {
  return new StorageError('BucketNotEmpty', `The bucket ${quote(name)} is not empty. Delete its objects first.`, {
    cause,
  });
}

export function invalidKey(key: string, reason: string, cause?: unknown): StorageError {
  return new StorageError('InvalidKey', `The key ${quote(key)} cannot be used: ${reason}.`, { key, cause });
}

export function messageOf(error: unknown): string {
  return printable(error instanceof Error ? error.message || error.name : String(error));
}

/** What a call was doing, for the message of its failure. */
export interface Attempt {
  /** A verb: "read", "list". */
  action: string;
  key?: string;
  signal?: AbortSignal;
}

/** Whatever goes wrong after the caller's signal has fired is `Aborted`. */
export function toStorageError(error: unknown, attempt: Attempt, code: StorageErrorCode = 'Unknown'): StorageError {
  const { action, key, signal } = attempt;
  const failure = `Could not ${action}${key === undefined ? '' : ` ${quote(key)}`}`;
  if (signal?.aborted) return new StorageError('Aborted', `${failure}: aborted.`, { key, cause: signal.reason });
  if (error instanceof StorageError) return error;
  return new StorageError(code, `${failure}: ${messageOf(error)}`, { key, cause: error });
}

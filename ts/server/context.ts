import type { Identity, Keyring } from './auth/index.js';
import type { Settings } from './config.js';
import type { S3Request } from './protocol/index.js';
import type { BucketRecord, Content, Store } from './store/index.js';

/** What an operation is given: an authenticated, authorised request and the server's state. */
export interface Context {
  request: S3Request;
  /** An operation whose signature is in its body checks it against `keyring` and puts the result here. */
  identity: Identity;
  keyring: Keyring;
  store: Store;
  settings: Settings;
}

/** The context of an operation on an existing bucket, or on a key in one. */
export interface BucketContext extends Context {
  bucket: BucketRecord;
}

export type ResponseHeaders = Record<string, string>;

export interface Result {
  /** Default 200. */
  status?: number;
  /** Lower-case names. The sender adds to this object, so it must not be shared. */
  headers?: ResponseHeaders;
  /** A string is XML unless `headers` says otherwise. The sender releases a Content. */
  body?: string | Content;
  /** For HEAD: the length that the body would have. */
  length?: number;
}

/** Fails by throwing an S3Error. One that has nothing to wait for returns its result directly. */
export type Operation<C extends Context = BucketContext> = (context: C) => Result | Promise<Result>;

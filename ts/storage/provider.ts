import type { StorageError } from './storage-error.js';

/** What a provider can do beyond put, get, head, delete and list. */
export interface Capabilities {
  /** `range` on get. */
  ranges: boolean;
  /** `ifMatch` and `ifNoneMatch` on get and head. */
  conditionalReads: boolean;
  /** `ifMatch` and `ifNoneMatch` on put and copy. Of several racing writers, exactly one wins. */
  conditionalWrites: boolean;
  /** `ifMatch` on delete. The check and the delete are one step. */
  conditionalDeletes: boolean;
  /** `metadata` is stored. */
  metadata: boolean;
  /** `contentType` and the other content headers are stored. */
  contentHeaders: boolean;
  /** `delimiter` on list. */
  delimiter: boolean;
  /** The provider copies by itself. Without this, `ObjectStore.copy` still works, by streaming. */
  copy: boolean;
  /** The provider deletes in batches. Without this, `ObjectStore.deleteMany` still works, key by key. */
  deleteMany: boolean;
  presign: boolean;
  /** Buckets can be listed, created and removed. */
  buckets: boolean;
  /** `resume` on put, and `abandonPut`. */
  resume: boolean;
  /** `public` on put and copy. A bucket may still forbid it, which is `Unsupported` too. */
  publicRead: boolean;
  /** `publicUrl`. */
  publicUrl: boolean;
  /** `expiresInDays` on put and copy. */
  expiry: boolean;
  /** `storageClass` on put and copy. */
  storageClass: boolean;
}

/** Each value is printable ASCII with no space at either end, as in an HTTP header. */
export interface ContentHeaders {
  /** When none was stored, reads give undefined or the service's default. */
  contentType?: string;
  /** Only a label: bytes are never encoded or decoded on the way. */
  contentEncoding?: string;
  contentDisposition?: string;
  contentLanguage?: string;
  cacheControl?: string;
}

/** What is stored beside an object's bytes. A put replaces all of it. */
export interface ObjectAttributes extends ContentHeaders {
  /** Names are HTTP tokens and are stored in lower case; values are any text. At most 2 KiB in all, as on S3. */
  metadata?: Record<string, string>;
}

/** Who may read an object, and how and for how long it is kept. A put replaces all of it. */
export interface KeepOptions {
  /** Anyone may read the object at its `publicUrl`, without credentials. */
  public?: boolean;
  /** The service deletes the object once it is this many whole days old. S3 rounds up to the next midnight UTC. */
  expiresInDays?: number;
  /** In the service's own words, such as `STANDARD_IA`. One that it does not have is `InvalidArgument`. */
  storageClass?: string;
}

export interface ListedObject {
  key: string;
  /** Of the whole object, in bytes, also when a range was read. */
  size: number;
  /** Opaque and unquoted. It changes whenever the bytes do; it need not be a hash of them. */
  etag: string;
  lastModified: Date;
}

export interface ObjectInfo extends ListedObject, ContentHeaders {
  /** Empty when there is none. */
  metadata: Record<string, string>;
  /**
   * The etag again, where the service made it from the bytes: their MD5 in hex or, for an object stored in N parts,
   * the MD5 of the parts' MD5s and then `-N`. `partInfo` tells where the parts end.
   */
  md5?: string;
  /** When the service will delete the object, for whatever reason, if it tells. */
  expiresAt?: Date;
  /** As given to put, if that is the reason for `expiresAt`. */
  expiresInDays?: number;
  /** Absent for the service's standard class. */
  storageClass?: string;
  /** From `head` on s3: the answer in the SDK's field names, such as `VersionId`. Not enumerable. */
  readonly native?: object;
}

/** One of the parts that an object was uploaded in. */
export interface PartInfo {
  size: number;
  /** How many parts the object has. */
  count: number;
}

export interface CallOptions {
  /** Ends the call with `Aborted`. An aborted write has happened whole or not at all. */
  signal?: AbortSignal;
}

export interface WriteConditions {
  /** Write only over this etag. Another etag, or no object at all, is `PreconditionFailed`. */
  ifMatch?: string;
  /** Write only if the key is free; otherwise `PreconditionFailed`. */
  ifNoneMatch?: '*';
}

/**
 * A put that fails or is killed keeps its parts at the service, until a later put finishes it or `abandonPut` drops it.
 * The later put takes the whole body again, from its first byte, and sends only the parts that are missing or differ.
 */
export interface ResumeOptions {
  /** From an earlier put's `onToken`. If that upload is gone, or had other options, the put starts afresh. */
  token?: string;
  /** Awaited before a new upload's first part is sent: keep the token. A body that fits in one part has none. */
  onToken(token: string): void | Promise<void>;
}

export interface PutOptions extends CallOptions, ObjectAttributes, KeepOptions, WriteConditions {
  resume?: ResumeOptions;
  /** The bytes that the provider has taken so far, resumed ones included. It only grows, and ends at the size. */
  onProgress?(bytes: number): void;
  /** The body's length, if known. A body of another length is `InvalidArgument` and is not stored. */
  size?: number;
}

export interface PutResult {
  key: string;
  size: number;
  etag: string;
}

/** A missing key is `NotFound` whatever the conditions. `*` matches any etag. */
export interface HeadOptions extends CallOptions {
  /** Any other etag is `PreconditionFailed`. */
  ifMatch?: string;
  /** This etag is `NotModified`. */
  ifNoneMatch?: string;
}

/**
 * Bytes `start` to `end`, both included, or the last `suffix` bytes. What reaches past the object is cut to fit.
 * A range that holds no byte of the object (so any range of an empty one) is `InvalidRange`.
 */
export type ByteRange = { start: number; end?: number } | { suffix: number };

/** A range as it was served, both ends included. */
export interface ResolvedRange {
  start: number;
  end: number;
}

export interface GetOptions extends HeadOptions {
  range?: ByteRange;
}

export interface ListOptions extends CallOptions {
  /** Only keys that start with this text. It need not end at a `/`. */
  prefix?: string;
  /** Keys that hold this text after the prefix are rolled up into `prefixes`, each given once. */
  delimiter?: string;
  /** The most objects and prefixes, together, on one page. 1,000 is the default and the ceiling. */
  limit?: number;
  /** From the page before, which had the same prefix and delimiter. */
  cursor?: string;
  /** Only keys and rolled-up prefixes that sort after this text, as on S3. It need not be a key. */
  startAfter?: string;
}

/**
 * In UTF-8 byte order, within a page and across pages. A key that exists throughout a listing appears exactly once;
 * one written or deleted meanwhile may or may not.
 */
export interface ListPage {
  objects: ListedObject[];
  /** Each ends with the delimiter. */
  prefixes: string[];
  /** Absent on the last page. Only this says whether more follows: a page can be short or empty before the end. */
  cursor?: string;
}

/** Unless told otherwise, a copy is private, has its source's storage class, and its `expiresInDays` counted anew. */
export interface ProviderCopyOptions extends CallOptions, KeepOptions {
  /** Stored in place of all the source's metadata and content headers. Without it they are copied. */
  replace?: ObjectAttributes;
}

/** The conditions are on the destination. */
export interface CopyOptions extends ProviderCopyOptions, WriteConditions {}

export interface ProviderCopyResult extends PutResult {
  /** Of the version that was copied. With `conditionalDeletes`, a move then deletes no other. */
  sourceEtag?: string;
}

export interface DeleteOptions extends CallOptions {
  /** Delete only this etag. Another is `PreconditionFailed`; a missing key still succeeds. */
  ifMatch?: string;
}

export interface DeleteFailure {
  key: string;
  error: StorageError;
}

export interface PresignOptions extends CallOptions {
  /** GET by default. */
  method?: 'GET' | 'PUT';
  /** In whole seconds; an hour by default. */
  expiresIn?: number;
  /** GET: the type that the download is given. PUT: the type that the upload must send. */
  contentType?: string;
  /** As `contentType`, for Content-Disposition. */
  contentDisposition?: string;
}

export interface BucketInfo {
  name: string;
  created?: Date;
}

export interface BucketAdmin {
  /** Sorted by name. */
  list(options?: CallOptions): Promise<BucketInfo[]>;
  /** A name that is taken is `AlreadyExists`, where the service tells. */
  create(name: string, options?: CallOptions): Promise<void>;
  /** `NoSuchBucket` if it is missing, `BucketNotEmpty` if it holds objects. */
  remove(name: string, options?: CallOptions): Promise<void>;
}

/** Bytes at once, or in chunks that can be read one time. */
export type ProviderBody = Uint8Array | AsyncIterable<Uint8Array>;

export interface ProviderObject {
  info: ObjectInfo;
  /** Present when a range was asked for. */
  range?: ResolvedRange;
  /** Becomes the caller's to keep and change. `ObjectStore` checks its length against `info` and `range`. */
  body: ProviderBody;
  /** Frees what the body holds. Called once, whether the body was read whole, in part or not at all. */
  release?(): void | Promise<void>;
}

/**
 * The narrow interface that a storage backend implements. Users hold an `ObjectStore`, which has checked keys,
 * options and capabilities before a call arrives here, and which wraps whatever is thrown in a `StorageError`.
 * Throw a `StorageError` yourself wherever a code applies. Any calls may run at the same time.
 */
export interface Provider {
  /** For messages and reports. */
  readonly name?: string;
  /** What is left out counts as false. */
  readonly capabilities: Partial<Capabilities>;
  /**
   * Creates or replaces an object, which may be empty. Readers see the old object or the new one, never a mix; of
   * racing puts one stays, whole. If the body throws, the old object stays. The caller may reuse a buffer once the
   * put has settled, and a chunk once the next is asked for: copy what you keep. Only a provider that declares
   * `resume` is given `onProgress`; for the others `ObjectStore` counts the body.
   */
  put(key: string, body: ProviderBody, options: PutOptions): Promise<PutResult>;
  /** A missing key is `NotFound`. The info and the body belong to one and the same write. */
  get(key: string, options: GetOptions): Promise<ProviderObject>;
  /** A missing key is `NotFound`. A missing bucket or a refusal never is. */
  head(key: string, options: HeadOptions): Promise<ObjectInfo>;
  /** Deleting a missing key succeeds. */
  delete(key: string, options: DeleteOptions): Promise<void>;
  /** No match is an empty page, not an error. */
  list(options: ListOptions & { prefix: string; limit: number }): Promise<ListPage>;
  /** Frees connections and handles, and deletes nothing that others could open. Called once. */
  close(): Promise<void>;
  /** A missing source is `NotFound`. The keys are equal only when an option asks for a change. */
  copy?(from: string, to: string, options: ProviderCopyOptions): Promise<ProviderCopyResult>;
  /** As `copy`, out of another provider. Undefined where the service cannot do that by itself. */
  copyFrom?(source: Provider, from: string, to: string, options: ProviderCopyOptions): Promise<PutResult> | undefined;
  /** Asked before a copy is streamed. It must mind the conditions as `put` does. Undefined lets the copy stream. */
  copyLarge?(
    source: Provider,
    from: ObjectInfo,
    to: string,
    options: CopyOptions,
  ): Promise<ProviderCopyResult> | undefined;
  /** Parts count from 1. Undefined for an object that has none, and where the service does not tell. */
  partInfo?(key: string, part: number, options: HeadOptions): Promise<PartInfo | undefined>;
  /** Used in place of `head`. False only when the key is known to be missing. */
  exists?(key: string, options: CallOptions): Promise<boolean>;
  /** Used in place of a copy and a delete, for a move without options. The keys may be equal. */
  move?(from: string, to: string, options: CallOptions): Promise<PutResult>;
  /** Takes 1 to 1,000 distinct keys and returns those that could not be deleted. */
  deleteMany?(keys: string[], options: CallOptions): Promise<DeleteFailure[]>;
  /** A URL that works without credentials. The key need not exist. */
  presign?(key: string, options: PresignOptions & { method: 'GET' | 'PUT'; expiresIn: number }): Promise<string>;
  /** Where the key can be read if it is public. Makes no request. */
  publicUrl?(key: string, options: CallOptions): Promise<string>;
  /** Drops the parts of an unfinished put. One that is gone already succeeds. */
  abandonPut?(key: string, token: string, options: CallOptions): Promise<void>;
  readonly buckets?: BucketAdmin;
}

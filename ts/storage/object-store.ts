import { checkBucketName, checkOptions, type OptionSet, unsupported } from './check-options.js';
import { hasConditions } from './conditions.js';
import { copyBetween, deleteMoved } from './copy-between.js';
import { type DeleteManyResult, deleteMany } from './delete-many.js';
import { asksForChange } from './keep-options.js';
import { checkKey } from './keys.js';
import type {
  BucketAdmin,
  CallOptions,
  Capabilities,
  CopyOptions,
  DeleteOptions,
  GetOptions,
  HeadOptions,
  ListedObject,
  ListOptions,
  ListPage,
  ObjectInfo,
  PartInfo,
  PresignOptions,
  Provider,
  ProviderCopyResult,
  PutOptions,
  PutResult,
} from './provider.js';
import { discardBody, type PutBody, toPutSource } from './put-source.js';
import { putWithProgress } from './put-with-progress.js';
import { readCapabilities } from './read-capabilities.js';
import { StorageError, toStorageError } from './storage-error.js';
import { type StopDownload, type StoredObject, toStoredObject } from './stored-object.js';

const PAGE_SIZE = 1000;

/**
 * Objects by key, with the same behaviour on every provider. Every failure is a rejection with a `StorageError`.
 * Keys are exact, and an option that the provider cannot honour is refused with `Unsupported`.
 */
export class ObjectStore {
  /** The provider's name. */
  readonly name: string;
  readonly capabilities: Readonly<Capabilities>;
  readonly #provider: Provider;
  readonly #downloads = new Set<StopDownload>();
  #closing: Promise<void> | undefined;

  /** The buckets beside this store's own, on the same service. */
  readonly buckets: BucketAdmin = {
    list: (options) => this.#run('list buckets', undefined, 'call', options, (checked) => this.#admin.list(checked)),
    create: (name, options) => this.#changeBucket('create', name, options),
    remove: (name, options) => this.#changeBucket('remove', name, options),
  };

  constructor(provider: Provider) {
    this.capabilities = readCapabilities(provider);
    this.name = provider.name ?? 'custom';
    this.#provider = provider;
  }

  /**
   * Creates or replaces an object, whole or not at all. Streams pass through in bounded memory; one that is not read
   * to its end is cancelled. Leave a buffer unchanged until the put has settled.
   */
  async put(key: string, body: PutBody, options?: PutOptions): Promise<PutResult> {
    try {
      return await this.#runOnKey('write', key, 'put', options, (checked) => {
        const source = toPutSource(key, body, checked);
        checked.size = source.size;
        if (checked.onProgress) return putWithProgress(this.#provider, key, source.body, checked);
        return this.#provider.put(key, source.body, checked);
      });
    } catch (error) {
      discardBody(body);
      throw error;
    }
  }

  /** Drops the parts that an unfinished put with `resume` left at the service. If they are gone already, it succeeds. */
  abandonPut(key: string, token: string, options?: CallOptions): Promise<void> {
    return this.#runOnKey('abandon the upload of', key, 'call', options, (checked) => {
      if (!this.capabilities.resume || !this.#provider.abandonPut) throw unsupported(this, 'resumable puts', 'resume');
      return this.#provider.abandonPut(key, token, checked);
    });
  }

  /** A missing key is `NotFound`. The signal also covers reading the body. */
  async get(key: string, options?: GetOptions): Promise<StoredObject> {
    const source = await this.#runOnKey('read', key, 'get', options, (checked) => this.#provider.get(key, checked));
    return toStoredObject(source, this.#downloads, options?.signal);
  }

  /** A missing key is `NotFound`. */
  head(key: string, options?: HeadOptions): Promise<ObjectInfo> {
    return this.#runOnKey('look up', key, 'head', options, (checked) => this.#provider.head(key, checked));
  }

  /** One of the parts that an object was uploaded in, counted from 1. Undefined where that is not known. */
  partInfo(key: string, part: number, options?: HeadOptions): Promise<PartInfo | undefined> {
    return this.#runOnKey('look up', key, 'head', options, async (checked) => {
      if (Number.isInteger(part) && part >= 1) return this.#provider.partInfo?.(key, part, checked);
      throw new StorageError('InvalidArgument', 'A part is named by a whole number, counted from 1.', { key });
    });
  }

  /** False only when the key is known to be missing: a refusal or a missing bucket is an error. */
  async exists(key: string, options?: CallOptions): Promise<boolean> {
    try {
      return await this.#runOnKey('look up', key, 'call', options, async (checked) => {
        if (this.#provider.exists) return this.#provider.exists(key, checked);
        await this.#provider.head(key, checked);
        return true;
      });
    } catch (error) {
      if (error instanceof StorageError && error.code === 'NotFound') return false;
      throw error;
    }
  }

  /** Deleting a missing key succeeds. */
  delete(key: string, options?: DeleteOptions): Promise<void> {
    return this.#runOnKey('delete', key, 'delete', options, (checked) => this.#provider.delete(key, checked));
  }

  /** Takes any number of keys. A key that fails, an invalid one included, is reported and does not stop the others. */
  deleteMany(keys: Iterable<string>, options?: CallOptions): Promise<DeleteManyResult> {
    return this.#run('delete objects', undefined, 'call', options, (checked) =>
      deleteMany(this, this.#provider, keys, checked),
    );
  }

  /** One page. Follow `cursor` until it is absent, or use `iterate` or `pages`. */
  list(options?: ListOptions): Promise<ListPage> {
    return this.#run('list objects', undefined, 'list', options, (checked) =>
      this.#provider.list({
        prefix: checked.prefix ?? '',
        limit: Math.min(checked.limit ?? PAGE_SIZE, PAGE_SIZE),
        delimiter: checked.delimiter || undefined,
        cursor: checked.cursor || undefined,
        startAfter: checked.startAfter || undefined,
        signal: checked.signal,
      }),
    );
  }

  /** Every page of a listing, each fetched when it is asked for. */
  async *pages(options?: ListOptions): AsyncGenerator<ListPage> {
    let cursor = options?.cursor;
    do {
      const page = await this.list({ ...options, cursor });
      if (page.cursor && page.cursor === cursor) {
        throw new StorageError('Unknown', `The ${this.name} provider repeats its cursor, so the listing cannot end.`);
      }
      cursor = page.cursor;
      yield page;
    } while (cursor);
  }

  /** Every object of a listing, holding one page at a time. `limit` is the page size. For prefixes, use `pages`. */
  async *iterate(options?: ListOptions): AsyncGenerator<ListedObject> {
    for await (const page of this.pages(options)) yield* page.objects;
  }

  /** Replaces `to`, with the metadata and content headers of `from`. A missing source is `NotFound`. */
  copy(from: string, to: string, options?: CopyOptions): Promise<ProviderCopyResult> {
    return this.copyFrom(this, from, to, options);
  }

  /**
   * As `copy`, out of any store. Between two buckets of one `StorageService` on s3, the service does the work.
   * The result's `sourceEtag` is not enumerable.
   */
  async copyFrom(origin: ObjectStore, from: string, to: string, options?: CopyOptions): Promise<ProviderCopyResult> {
    const { sourceEtag, ...result } = await this.#copy(origin, from, to, options);
    return Object.defineProperty(result, 'sourceEtag', { value: sourceEtag });
  }

  #copy(origin: ObjectStore, from: string, to: string, options?: CopyOptions): Promise<ProviderCopyResult> {
    return this.#runOnKey('copy', from, 'copy', options, (checked) => {
      checkKey(to);
      if (!(origin instanceof ObjectStore)) {
        throw new StorageError('InvalidArgument', 'copyFrom takes the store to copy from first, and then two keys.');
      }
      if (origin.#closing) throw closed();
      const source = { store: origin, provider: origin.#provider, key: from };
      return copyBetween(source, { store: this, provider: this.#provider, key: to }, checked);
    });
  }

  /**
   * The provider's own move, or else a copy and then a delete, so a failure can leave both keys but never neither.
   * Onto itself, the object stays. With `conditionalDeletes`, a source that is replaced meanwhile stays too.
   */
  async move(from: string, to: string, options?: CopyOptions): Promise<PutResult> {
    const move = this.#provider.move?.bind(this.#provider);
    if (move && !asksForChange(options ?? {}) && !hasConditions(options ?? {})) {
      return this.#runOnKey('move', from, 'copy', options, ({ signal }) => {
        checkKey(to);
        return move(from, to, { signal });
      });
    }
    const { sourceEtag, ...result } = await this.#copy(this, from, to, options);
    if (from !== to) await deleteMoved(this, from, sourceEtag, options?.signal);
    return result;
  }

  /** A URL that reads or writes one key without credentials, for a limited time. The key need not exist. */
  presign(key: string, options?: PresignOptions): Promise<string> {
    return this.#runOnKey('presign', key, 'presign', options, (checked) => {
      if (!this.capabilities.presign || !this.#provider.presign) throw unsupported(this, 'presigned URLs', 'presign');
      return this.#provider.presign(key, { method: 'GET', expiresIn: 3600, ...checked });
    });
  }

  /** Where the key can be read without credentials, if it or its bucket is public. Makes no request and checks neither. */
  publicUrl(key: string, options?: CallOptions): Promise<string> {
    return this.#runOnKey('find the URL of', key, 'call', options, (checked) => {
      if (!this.capabilities.publicUrl || !this.#provider.publicUrl)
        throw unsupported(this, 'public URLs', 'publicUrl');
      return this.#provider.publicUrl(key, checked);
    });
  }

  /** Ends open downloads and frees the provider. Later calls fail with `Closed`; closing again does nothing. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      await Promise.all([...this.#downloads].map((stop) => stop(closed())));
      await this.#provider.close();
    })().catch((error: unknown) => {
      throw toStorageError(error, { action: 'close the store' });
    });
    return this.#closing;
  }

  get #admin(): BucketAdmin {
    if (this.capabilities.buckets && this.#provider.buckets) return this.#provider.buckets;
    throw unsupported(this, 'bucket administration', 'buckets');
  }

  #changeBucket(change: 'create' | 'remove', name: string, options: CallOptions | undefined): Promise<void> {
    return this.#run(`${change} a bucket`, undefined, 'call', options, (checked) => {
      const admin = this.#admin;
      checkBucketName(name);
      return admin[change](name, checked);
    });
  }

  #runOnKey<O extends CallOptions, R>(
    action: string,
    key: string,
    set: OptionSet,
    options: O | undefined,
    call: (checked: O) => Promise<R>,
  ): Promise<R> {
    return this.#run(action, key, set, options, (checked) => {
      checkKey(key);
      return call(checked);
    });
  }

  async #run<O extends CallOptions, R>(
    action: string,
    key: string | undefined,
    set: OptionSet,
    options: O | undefined,
    call: (checked: O) => Promise<R>,
  ): Promise<R> {
    if (this.#closing) throw closed();
    const checked = checkOptions(set, options, this);
    try {
      checked.signal?.throwIfAborted();
      return await call(checked);
    } catch (error) {
      throw toStorageError(error, { action, key: typeof key === 'string' ? key : undefined, signal: checked.signal });
    }
  }
}

function closed(): StorageError {
  return new StorageError('Closed', 'The store is closed. Open a new one.');
}

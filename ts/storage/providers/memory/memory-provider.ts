import { attributesOf } from '../../check-options.js';
import { collect } from '../../collect.js';
import { checkReadConditions, checkWriteConditions, resolveRange } from '../../conditions.js';
import { compareKeys } from '../../keys.js';
import { PageBuilder } from '../../page-builder.js';
import type {
  BucketAdmin,
  Capabilities,
  DeleteFailure,
  DeleteOptions,
  GetOptions,
  HeadOptions,
  ListedObject,
  ListOptions,
  ListPage,
  ObjectAttributes,
  ObjectInfo,
  Provider,
  ProviderBody,
  ProviderCopyOptions,
  ProviderCopyResult,
  ProviderObject,
  PutOptions,
  PutResult,
} from '../../provider.js';
import { bucketExists, bucketNotEmpty, noSuchBucket, notFound } from '../../storage-error.js';
import { MemoryBucket, type MemoryObject } from './memory-bucket.js';

type MemoryBuckets = Map<string, MemoryBucket>;

/** The buckets that `memory://bucket` names. */
export const processBuckets: MemoryBuckets = new Map();

/** Etags count writes, which costs nothing per byte. The stem keeps them apart from those of an earlier process. */
const ETAG_STEM = Math.random().toString(16).slice(2, 10);
let writes = 0;

function adminOf(buckets: MemoryBuckets): BucketAdmin {
  return {
    async list() {
      const all = [...buckets].map(([name, bucket]) => ({ name, created: new Date(bucket.created) }));
      return all.sort((a, b) => compareKeys(a.name, b.name));
    },
    async create(name) {
      if (buckets.has(name)) throw bucketExists(name);
      buckets.set(name, new MemoryBucket());
    },
    async remove(name) {
      if (namedBucket(buckets, name).size > 0) throw bucketNotEmpty(name);
      buckets.delete(name);
    },
  };
}

/** Objects in this process's memory. Bytes are copied on the way in and on the way out. */
export class MemoryProvider implements Provider {
  readonly name = 'memory';
  readonly capabilities: Partial<Capabilities> = {
    ranges: true,
    conditionalReads: true,
    conditionalWrites: true,
    conditionalDeletes: true,
    metadata: true,
    contentHeaders: true,
    delimiter: true,
    copy: true,
    deleteMany: true,
    presign: false,
    buckets: true,
  };
  readonly buckets: BucketAdmin;
  readonly #named: MemoryBuckets;
  /** A shared bucket's name, or a bucket of this provider's own. */
  #home: string | MemoryBucket;

  constructor(bucket: string | undefined, named: MemoryBuckets) {
    this.buckets = adminOf(named);
    this.#named = named;
    this.#home = bucket ?? new MemoryBucket();
  }

  async put(key: string, body: ProviderBody, options: PutOptions): Promise<PutResult> {
    const bytes = ArrayBuffer.isView(body) ? new Uint8Array(body) : await collect(body);
    checkWriteConditions(key, this.#bucket.get(key)?.etag, options);
    return this.#store(key, bytes, attributesOf(options));
  }

  async get(key: string, options: GetOptions): Promise<ProviderObject> {
    const object = this.#find(key, options);
    const range = options.range && resolveRange(key, options.range, object.bytes.length);
    return { info: infoOf(key, object), range, body: object.bytes.slice(range?.start, range && range.end + 1) };
  }

  async head(key: string, options: HeadOptions): Promise<ObjectInfo> {
    return infoOf(key, this.#find(key, options));
  }

  async delete(key: string, { ifMatch }: DeleteOptions = {}): Promise<void> {
    const object = this.#bucket.get(key);
    if (object) checkWriteConditions(key, object.etag, { ifMatch });
    this.#bucket.delete(key);
  }

  async deleteMany(keys: string[]): Promise<DeleteFailure[]> {
    for (const key of keys) this.#bucket.delete(key);
    return [];
  }

  async list(options: ListOptions & { prefix: string; limit: number }): Promise<ListPage> {
    const page = new PageBuilder(options);
    this.#bucket.fill(page, options.prefix);
    const objects = page.keys.map((key) => listed(key, this.#find(key, {})));
    return { objects, prefixes: page.prefixes, ...(page.done && { cursor: page.cursor }) };
  }

  async copy(from: string, to: string, { replace }: ProviderCopyOptions): Promise<ProviderCopyResult> {
    const source = this.#find(from, {});
    const result = this.#store(to, source.bytes, replace ? attributesOf(replace) : source.attributes);
    return { ...result, sourceEtag: source.etag };
  }

  async close(): Promise<void> {
    // Lets the objects go even while someone still holds the closed store.
    this.#home = new MemoryBucket();
  }

  get #bucket(): MemoryBucket {
    return typeof this.#home === 'string' ? namedBucket(this.#named, this.#home) : this.#home;
  }

  #find(key: string, conditions: HeadOptions): MemoryObject {
    const object = this.#bucket.get(key);
    if (!object) throw notFound(key);
    checkReadConditions(key, object.etag, conditions);
    return object;
  }

  #store(key: string, bytes: Uint8Array, attributes: ObjectAttributes): PutResult {
    const etag = `${ETAG_STEM}-${++writes}`;
    this.#bucket.set(key, { bytes, etag, modified: Date.now(), attributes });
    return { key, size: bytes.length, etag };
  }
}

function namedBucket(buckets: MemoryBuckets, name: string): MemoryBucket {
  const bucket = buckets.get(name);
  if (!bucket) throw noSuchBucket(name);
  return bucket;
}

function listed(key: string, object: MemoryObject): ListedObject {
  return { key, size: object.bytes.length, etag: object.etag, lastModified: new Date(object.modified) };
}

function infoOf(key: string, object: MemoryObject): ObjectInfo {
  return Object.assign(listed(key, object), object.attributes, { metadata: { ...object.attributes.metadata } });
}

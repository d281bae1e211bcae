import type {
  BucketInfo,
  Capabilities,
  CopyOptions,
  DeleteManyResult,
  GetOptions,
  HeadOptions,
  ListOptions,
  ListPage,
  ObjectInfo,
  ObjectStore,
  PresignOptions,
  PutBody,
  PutOptions,
  PutResult,
  StoredObject,
} from '../../ts/storage/index.js';
import { Difference, show } from './checks.js';

/** Marks a key that a provider returned from outside the sandbox. */
export const OUTSIDE = '(outside the prefix) ';

/** A method and its arguments, without any body. */
type Call = [method: string, ...args: unknown[]];

const PARALLEL_PUTS = 16;
/** No case stores enough to fill this many pages. */
const MAX_PAGES = 2000;

/**
 * The part of a store below one prefix, which is all that a case can reach. Keys go in and come out relative to it.
 * A key that the provider returns from outside is marked, never hidden.
 */
export class Sandbox {
  readonly capabilities: Readonly<Capabilities>;
  readonly #store: ObjectStore;
  readonly #written = new Set<string>();
  readonly #writes = new Set<Promise<unknown>>();
  readonly #failedCalls = new Map<unknown, Call>();
  #ended = false;

  constructor(
    store: ObjectStore,
    readonly prefix: string,
  ) {
    this.#store = store;
    this.capabilities = store.capabilities;
  }

  put(key: string, body: PutBody, options?: PutOptions): Promise<PutResult> {
    return this.#write(key, ['put', key, options], (full) => this.#store.put(full, body, options));
  }

  copy(from: string, to: string, options?: CopyOptions): Promise<PutResult> {
    return this.#write(to, ['copy', from, to, options], (full) => this.#store.copy(this.prefix + from, full, options));
  }

  move(from: string, to: string, options?: CopyOptions): Promise<PutResult> {
    return this.#write(to, ['move', from, to, options], (full) => this.#store.move(this.prefix + from, full, options));
  }

  presign(key: string, options?: PresignOptions): Promise<string> {
    this.#written.add(this.prefix + key);
    return this.#trace(['presign', key, options], this.#store.presign(this.prefix + key, options));
  }

  get(key: string, options?: GetOptions): Promise<StoredObject> {
    return this.#trace(['get', key, options], this.#store.get(this.prefix + key, options));
  }

  async head(key: string, options?: HeadOptions): Promise<ObjectInfo> {
    return this.#relative(await this.#trace(['head', key, options], this.#store.head(this.prefix + key, options)));
  }

  exists(key: string): Promise<boolean> {
    return this.#trace(['exists', key], this.#store.exists(this.prefix + key));
  }

  delete(key: string): Promise<void> {
    return this.#trace(['delete', key], this.#store.delete(this.prefix + key));
  }

  async deleteMany(keys: string[]): Promise<DeleteManyResult> {
    const { deleted, failed } = await this.#store.deleteMany(keys.map((key) => this.prefix + key));
    return { deleted: deleted.map((key) => this.relativeKey(key)), failed: failed.map((each) => this.#relative(each)) };
  }

  async list(options: ListOptions = {}): Promise<ListPage> {
    const page = this.#store.list({
      ...options,
      prefix: this.prefix + (options.prefix ?? ''),
      startAfter: options.startAfter && this.prefix + options.startAfter,
    });
    const { objects, prefixes, cursor } = await this.#trace(['list', options], page);
    return {
      objects: objects.map((object) => this.#relative(object)),
      prefixes: prefixes.map((prefix) => this.relativeKey(prefix)),
      cursor,
    };
  }

  buckets(): Promise<BucketInfo[]> {
    return this.#store.buckets.list();
  }

  async text(key: string, options?: GetOptions): Promise<string> {
    return (await this.get(key, options)).text();
  }

  async bytes(key: string, options?: GetOptions): Promise<Uint8Array> {
    return (await this.get(key, options)).bytes();
  }

  /** Every page of a listing. */
  async pages(options: ListOptions = {}): Promise<ListPage[]> {
    const pages: ListPage[] = [];
    let { cursor } = options;
    do {
      const page = await this.list({ ...options, cursor });
      if (pages.push(page) > MAX_PAGES || (page.cursor && page.cursor === cursor)) {
        throw new Difference('the listing', 'a last page', `no end in sight after ${pages.length} pages`);
      }
      cursor = page.cursor;
    } while (cursor);
    return pages;
  }

  /** The keys of every page, in the provider's order. */
  async keys(options?: ListOptions): Promise<string[]> {
    return (await this.pages(options)).flatMap((page) => page.objects.map(({ key }) => key));
  }

  /** Stores each key, with the key itself as its text. */
  async seed(keys: string[]): Promise<void> {
    for (let start = 0; start < keys.length; start += PARALLEL_PUTS) {
      await Promise.all(keys.slice(start, start + PARALLEL_PUTS).map((key) => this.put(key, key)));
    }
  }

  /** The call that failed with this error, as in `get('a', { range: { suffix: 3 } })`. */
  callBehind(error: unknown): string {
    const [method, ...args] = this.#failedCalls.get(error) ?? [];
    return method ? `${method}(${args.filter(Boolean).map(show).join(', ')})` : 'a step of the case';
  }

  relativeKey(key: string): string {
    return key.startsWith(this.prefix) ? key.slice(this.prefix.length) : OUTSIDE + key;
  }

  /** Deletes what was written, without trusting a listing. A case that outlived its time limit can write no more. */
  async end(): Promise<void> {
    this.#ended = true;
    await Promise.allSettled(this.#writes);
    await this.#store.deleteMany(this.#written);
  }

  async #write(key: string, call: Call, write: (fullKey: string) => Promise<PutResult>): Promise<PutResult> {
    if (this.#ended) throw new Error('The case has ended.');
    this.#written.add(this.prefix + key);
    const pending = this.#trace(call, write(this.prefix + key));
    this.#writes.add(pending);
    return this.#relative(await pending.finally(() => this.#writes.delete(pending)));
  }

  #trace<T>(call: Call, result: Promise<T>): Promise<T> {
    return result.catch((error: unknown) => {
      this.#failedCalls.set(error, call);
      throw error;
    });
  }

  #relative<T extends { key: string }>(value: T): T {
    return { ...value, key: this.relativeKey(value.key) };
  }
}

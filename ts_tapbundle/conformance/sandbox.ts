import { setMaxListeners } from 'node:events';
import type { ISmartFsProvider } from '../../ts/fs/index.js';
import type {
  BucketInfo,
  CallOptions,
  Capabilities,
  CopyOptions,
  DeleteManyResult,
  DeleteOptions,
  GetOptions,
  HeadOptions,
  ListOptions,
  ListPage,
  ObjectInfo,
  ObjectStore,
  PartInfo,
  PresignOptions,
  ProviderPlugin,
  PutBody,
  PutOptions,
  PutResult,
  StoredObject,
} from '../../ts/storage/index.js';
import { MIB } from './bodies.js';
import { Difference, excuseCode, show } from './checks.js';
import { everyPage } from './every-page.js';
import { watchCalls } from './watch-calls.js';

/** Marks a key that a provider returned from outside the sandbox. */
const OUTSIDE = '(outside the prefix) ';

/** A method and its arguments, without any body. */
type Call = [method: string, ...args: unknown[]];

const PARALLEL_PUTS = 16;
/** S3's smallest part. */
const MOST_IN_ONE_PART = 5 * MIB;

/**
 * The part of a store below one prefix, which is all that a case can reach. Keys go in and come out relative to it.
 * A key that the provider returns from outside is marked, never hidden. A listing that holds one, or a key twice, or a
 * key that the case never wrote, fails the case whatever it was looking for.
 */
export class Sandbox {
  readonly capabilities: Readonly<Capabilities>;
  /** Grows whenever a call starts or ends. */
  progress = 0;
  readonly #store: ObjectStore;
  readonly #beganInPlugin: (error: unknown) => boolean;
  readonly #written = new Set<string>();
  /** The full key of each resumable put, by its token. */
  readonly #tokens = new Map<string, string>();
  readonly #writes = new Set<Promise<unknown>>();
  readonly #failedCalls = new Map<unknown, Call>();
  readonly #unanswered = new Set<Call>();
  readonly #ending = new AbortController();
  #lastCall?: Call;

  constructor(
    store: ObjectStore,
    readonly prefix: string,
    beganInPlugin: (error: unknown) => boolean = () => false,
  ) {
    this.#store = store;
    this.#beganInPlugin = beganInPlugin;
    setMaxListeners(0, this.#ending.signal);
    this.capabilities = store.capabilities;
  }

  put(key: string, body: PutBody, options?: PutOptions): Promise<PutResult> {
    return this.#write(key, ['put', key, options], (full) =>
      this.#store.put(full, body, this.#endable(body, this.#noting(full, options))),
    );
  }

  abandonPut(key: string, token: string): Promise<void> {
    return this.#trace(['abandonPut', key], this.#store.abandonPut(this.prefix + key, token));
  }

  publicUrl(key: string): Promise<string> {
    return this.#trace(['publicUrl', key], this.#store.publicUrl(this.prefix + key));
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

  partInfo(key: string, part: number): Promise<PartInfo | undefined> {
    return this.#trace(['partInfo', key, part], this.#store.partInfo(this.prefix + key, part));
  }

  exists(key: string, options?: CallOptions): Promise<boolean> {
    return this.#trace(['exists', key], this.#store.exists(this.prefix + key, options));
  }

  delete(key: string, options?: DeleteOptions): Promise<void> {
    return this.#trace(['delete', key], this.#store.delete(this.prefix + key, options));
  }

  async deleteMany(keys: string[], options?: CallOptions): Promise<DeleteManyResult> {
    const full = keys.map((key) => this.prefix + key);
    const { deleted, failed } = await this.#trace(['deleteMany', keys], this.#store.deleteMany(full, options));
    return { deleted: deleted.map((key) => this.relativeKey(key)), failed: failed.map((each) => this.#relative(each)) };
  }

  async list(options: ListOptions = {}): Promise<ListPage> {
    const page = this.#store.list({
      ...options,
      prefix: this.prefix + (options.prefix ?? ''),
      startAfter: options.startAfter && this.prefix + options.startAfter,
    });
    const { objects, prefixes, cursor } = await this.#trace(['list', options], page);
    const relative = {
      objects: objects.map((object) => this.#relative(object)),
      prefixes: prefixes.map((prefix) => this.relativeKey(prefix)),
      cursor,
    };
    this.#checkListing(options, [relative]);
    return relative;
  }

  buckets(): Promise<BucketInfo[]> {
    return this.#trace(['buckets.list'], this.#store.buckets.list());
  }

  async text(key: string, options?: GetOptions): Promise<string> {
    return (await this.get(key, options)).text();
  }

  async bytes(key: string, options?: GetOptions): Promise<Uint8Array> {
    return (await this.get(key, options)).bytes();
  }

  /** Every page of a listing. */
  async pages(options: ListOptions = {}): Promise<ListPage[]> {
    const pages = await everyPage((cursor) => this.list({ ...options, cursor }), options.cursor);
    if (pages.length > 1) this.#checkListing(options, pages);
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

  /** The plugin with its answers untouched, but its calls named in failures and its writes cleaned up. */
  adopt(plugin: ProviderPlugin): ProviderPlugin {
    return watchCalls(plugin, (method, args, call) => {
      const paths = args.slice(1, method === 'write' ? 2 : undefined);
      const written = method === 'write' || method === 'move' ? String(paths.at(-1)) : undefined;
      if (written !== undefined) this.checkOpen();
      if (written?.startsWith(this.prefix)) this.#written.add(written);
      const result = call();
      const traced = this.#trace([method, ...paths], Promise.resolve(result));
      (written === undefined ? traced : this.#pending(traced)).catch(() => {});
      return result;
    });
  }

  /** The file system with its answers untouched, but its calls named in failures. */
  follow(files: ISmartFsProvider): ISmartFsProvider {
    return watchCalls(files, (method, [first], call) => {
      if (!method.endsWith('Path')) this.checkOpen();
      const result = call();
      const path = typeof first === 'string' ? first : undefined;
      if (result instanceof Promise) this.#pending(this.#trace([method, path], result)).catch(() => {});
      return result;
    });
  }

  /** Names a wait that is no call of the provider's, in case it never ends. */
  awaiting(call: Call, wait: Promise<void>): Promise<void> {
    return this.#trace(call, wait);
  }

  /** The call that failed with this error, as in `get('a', { range: { suffix: 3 } })`. */
  callBehind(error: unknown): string {
    const call = this.#failedCalls.get(error);
    return call ? describe(call) : 'a step of the case';
  }

  /** What the case is waiting for. A body is read after its call has been answered. */
  get unansweredCall(): string {
    const [oldest] = this.#unanswered;
    if (oldest) return describe(oldest);
    return this.#lastCall ? `the step after ${describe(this.#lastCall)}` : 'the first step of the case';
  }

  /** A case that was given up on runs on, and must change nothing more. */
  checkOpen(): void {
    if (this.#ending.signal.aborted) throw new Error('The case has ended.');
  }

  relativeKey(key: string): string {
    return key.startsWith(this.prefix) ? key.slice(this.prefix.length) : OUTSIDE + key;
  }

  /** Aborts uploads and deletes what was written, without trusting a listing. `wait` may give up on a step. */
  async end(wait: (step: Promise<unknown>) => Promise<unknown> = (step) => step): Promise<void> {
    this.#ending.abort();
    if (this.#writes.size > 0) await wait(Promise.allSettled(this.#writes));
    for (const [token, key] of this.#tokens) await wait(this.#store.abandonPut(key, token));
    if (this.#written.size > 0) await wait(this.#store.deleteMany(this.#written));
  }

  async #write(key: string, call: Call, write: (fullKey: string) => Promise<PutResult>): Promise<PutResult> {
    this.checkOpen();
    this.#written.add(this.prefix + key);
    return this.#relative(await this.#pending(this.#trace(call, write(this.prefix + key))));
  }

  #pending<T>(write: Promise<T>): Promise<T> {
    this.#writes.add(write);
    return write.finally(() => this.#writes.delete(write));
  }

  /** A resumable put keeps its parts when it fails, so the clean-up needs its token. */
  #noting(fullKey: string, options: PutOptions | undefined): PutOptions | undefined {
    const resume = options?.resume;
    if (!resume) return options;
    const onToken = (token: string): void | Promise<void> => {
      this.#tokens.set(token, fullKey);
      return resume.onToken(token);
    };
    return { ...options, resume: { ...resume, onToken } };
  }

  /** A body that may go up in parts gets a signal, since only its provider can abort that upload. */
  #endable(body: PutBody, options: PutOptions | undefined): PutOptions | undefined {
    const size = typeof body === 'string' ? body.length : (body as Partial<Uint8Array> | undefined)?.byteLength;
    if (size !== undefined && size <= MOST_IN_ONE_PART) return options;
    const { signal } = this.#ending;
    if (options?.signal === undefined) return { ...options, signal };
    return options.signal instanceof AbortSignal
      ? { ...options, signal: AbortSignal.any([options.signal, signal]) }
      : options;
  }

  async #trace<T>(call: Call, result: Promise<T>): Promise<T> {
    this.progress++;
    this.#unanswered.add(call);
    this.#lastCall = call;
    try {
      return await result;
    } catch (error) {
      this.#failedCalls.set(error, call);
      if (error instanceof Error && this.#beganInPlugin(error)) excuseCode(error);
      throw error;
    } finally {
      this.progress++;
      this.#unanswered.delete(call);
    }
  }

  #checkListing(options: ListOptions, pages: ListPage[]): void {
    const refuse = (expected: string, entry: string, remark: string): never => {
      throw new Difference(`the keys listed with ${show(options)}`, expected, `${show(entry)}${remark}`);
    };
    const keys = pages.flatMap(({ objects }) => objects.map(({ key }) => key));
    const prefixes = pages.flatMap((page) => page.prefixes);
    for (const entries of [keys, prefixes]) {
      const outside = entries.filter((entry) => entry.startsWith(OUTSIDE)).sort();
      if (outside.length > 0) refuse('only whole keys that start with the prefix', outside[0], '');
      const seen = new Set<string>();
      for (const entry of entries) {
        if (seen.has(entry)) refuse('each entry once', entry, ' more than once');
        seen.add(entry);
      }
    }
    const unknown = keys.find((key) => !this.#written.has(this.prefix + key));
    if (unknown !== undefined) refuse('only keys that were written, spelt as they were', unknown, ', never written');
  }

  #relative<T extends { key: string }>(value: T): T {
    return { ...value, key: this.relativeKey(value.key) };
  }
}

function describe([method, ...args]: Call): string {
  const given = args.filter((arg) => arg !== undefined);
  return `${method}(${given.map(show).join(', ')})`;
}

import { concat } from './collect.js';
import type { ObjectInfo, ProviderObject, ResolvedRange } from './provider.js';
import { messageOf, quote, StorageError, toStorageError } from './storage-error.js';

/**
 * An object's info and its body, which can be read once, in one of the ways below. A body that is neither read nor
 * cancelled may hold a connection or a file until the store closes. A body of the wrong length is `Incomplete`.
 */
export interface StoredObject extends ObjectInfo, AsyncIterable<Uint8Array> {
  /** The part that the body holds, when a range was asked for. */
  range?: ResolvedRange;
  stream(): ReadableStream<Uint8Array>;
  bytes(): Promise<Uint8Array>;
  /** The body as UTF-8, exactly: a byte order mark stays. */
  text(): Promise<string>;
  json<T = unknown>(): Promise<T>;
  /** Gives up the body. Safe at any time. */
  cancel(): Promise<void>;
}

/** Ends a download that is still open; reading on then fails with `reason`. */
export type StopDownload = (reason: StorageError) => Promise<void>;

/** While the body holds something of the provider's, `open` holds the way to stop it. */
export function toStoredObject(source: ProviderObject, open: Set<StopDownload>, signal?: AbortSignal): StoredObject {
  return Object.assign(new Download(source, open, signal), source.info, source.range && { range: source.range });
}

class Download {
  readonly #source: ProviderObject;
  readonly #signal: AbortSignal | undefined;
  #release: (() => void | Promise<void>) | undefined;
  #stopped: StorageError | undefined;
  #taken = false;

  constructor(source: ProviderObject, open: Set<StopDownload>, signal: AbortSignal | undefined) {
    this.#source = source;
    this.#signal = signal;
    if (!source.release) return;
    const stop: StopDownload = (reason) => this.#stop(reason);
    const onAbort = (): void => void stop(this.#failure(undefined));
    open.add(stop);
    signal?.addEventListener('abort', onAbort);
    this.#release = () => {
      open.delete(stop);
      signal?.removeEventListener('abort', onAbort);
      return source.release?.();
    };
    if (signal?.aborted) onAbort();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    this.#take();
    const { body } = this.#source;
    let received = 0;
    try {
      for await (const chunk of ArrayBuffer.isView(body) ? [body] : body) {
        this.#checkLive();
        received += chunk.length;
        if (received > this.#length) break;
        if (chunk.length > 0) yield chunk;
      }
      this.#checkLength(received);
    } catch (error) {
      throw this.#stopped ?? this.#failure(error);
    } finally {
      await this.#finish();
    }
  }

  stream(): ReadableStream<Uint8Array> {
    const chunks = this[Symbol.asyncIterator]();
    return new ReadableStream<Uint8Array>(
      {
        pull: async (controller) => {
          const step = await chunks.next();
          if (step.done) controller.close();
          else controller.enqueue(step.value);
        },
        cancel: async () => {
          await this.cancel();
          chunks.return(undefined).catch(() => {});
        },
      },
      { highWaterMark: 0 },
    );
  }

  async bytes(): Promise<Uint8Array> {
    const { body } = this.#source;
    if (ArrayBuffer.isView(body) && !this.#release) {
      this.#take();
      this.#checkLength(body.length);
      // Always a plain array with a buffer of its own, whichever provider it came from.
      return body.length === body.buffer.byteLength ? new Uint8Array(body.buffer) : new Uint8Array(body);
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of this) chunks.push(chunk);
    return concat(chunks);
  }

  async text(): Promise<string> {
    return Buffer.from((await this.bytes()).buffer).toString();
  }

  async json<T = unknown>(): Promise<T> {
    const text = await this.text();
    try {
      return JSON.parse(text.replace(/^\ufeff/, ''));
    } catch (cause) {
      const { key } = this.#source.info;
      throw new StorageError('InvalidArgument', `${quote(key)} is not JSON: ${messageOf(cause)}`, { key, cause });
    }
  }

  cancel(): Promise<void> {
    const { key } = this.#source.info;
    return this.#stop(new StorageError('Aborted', `The download of ${quote(key)} was cancelled.`, { key }));
  }

  get #length(): number {
    const { range, info } = this.#source;
    return range ? range.end - range.start + 1 : info.size;
  }

  #take(): void {
    if (this.#taken) {
      const { key } = this.#source.info;
      throw new StorageError('InvalidArgument', `The body of ${quote(key)} has been read. Get it again.`, { key });
    }
    this.#taken = true;
    this.#checkLive();
  }

  #checkLive(): void {
    if (this.#stopped) throw this.#stopped;
    if (this.#signal?.aborted) throw this.#failure(undefined);
  }

  #checkLength(received: number): void {
    if (received === this.#length) return;
    const { key } = this.#source.info;
    const message = `The download of ${quote(key)} gave ${received} bytes instead of ${this.#length}. Try again.`;
    throw new StorageError('Incomplete', message, { key });
  }

  #failure(error: unknown): StorageError {
    const attempt = { action: 'finish reading', key: this.#source.info.key, signal: this.#signal };
    return toStorageError(error, attempt, 'Incomplete');
  }

  #stop(reason: StorageError): Promise<void> {
    this.#stopped ??= reason;
    return this.#finish();
  }

  async #finish(): Promise<void> {
    const release = this.#release;
    this.#release = undefined;
    try {
      await release?.();
    } catch {
      // The outcome of the read is settled, and a handle that will not close does not change it.
    }
  }
}

import { isErrored, isReadable, Readable } from 'node:stream';
import { isAnyArrayBuffer, isUint8Array } from 'node:util/types';
import type { ProviderBody, PutOptions } from './provider.js';
import { messageOf, quote, StorageError } from './storage-error.js';

/** Text is stored as UTF-8. Node streams are async iterables. */
export type PutBody =
  string | Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

export interface PutSource {
  body: ProviderBody;
  size: number | undefined;
}

/** Brings any body into the two forms that providers take. A stream is held to the stated size and to the signal. */
export function toPutSource(key: string, body: PutBody, options: PutOptions): PutSource {
  const bytes = toBytes(body);
  const size = bytes?.length ?? (body instanceof Blob ? body.size : options.size);
  if (options.size !== undefined && size !== options.size) throw wrongSize(key, options.size, String(size));
  if (bytes) return { body: bytes, size };
  const stream: unknown = body instanceof Blob ? body.stream() : body;
  if (typeof stream !== 'object' || stream === null || !(Symbol.asyncIterator in stream)) {
    const message = `The body of ${quote(key)} must be a string, bytes, a Blob, a stream or an async iterable.`;
    throw new StorageError('InvalidArgument', message, { key });
  }
  if (isSpent(stream as Readable)) {
    const message = `The stream for ${quote(key)} has been read to its end or closed already, so nothing was stored.`;
    throw new StorageError('InvalidArgument', message, { key });
  }
  // A Node stream that fails before its first read would crash the process. The read still reports the error.
  if (stream instanceof Readable) stream.on('error', () => {});
  return { body: readChunks(key, stream as AsyncIterable<unknown>, size, options.signal), size };
}

/** Frees the file or socket behind a body that a failed put did not read to its end. */
export function discardBody(body: PutBody): void {
  if (body instanceof Readable) body.on('error', () => {}).destroy();
  else if (body instanceof ReadableStream && !body.locked) body.cancel().catch(() => {});
}

/** A Node or web stream that has no chunk left to give, and so would replace the object with an empty one. */
function isSpent(stream: Readable): boolean {
  return Readable.isDisturbed(stream) && !isReadable(stream) && !isErrored(stream);
}

function toBytes(value: unknown): Uint8Array | undefined {
  if (typeof value === 'string') return Buffer.from(value);
  if (isUint8Array(value)) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined;
}

/** A web stream's own iterator cannot be cancelled while a read is pending; its reader can. */
function iteratorOf(source: AsyncIterable<unknown>): AsyncIterator<unknown> {
  if (!(source instanceof ReadableStream)) return source[Symbol.asyncIterator]();
  const reader = source.getReader();
  return {
    next: () => reader.read() as Promise<IteratorResult<unknown>>,
    return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
  };
}

async function* readChunks(
  key: string,
  source: AsyncIterable<unknown>,
  size: number | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const iterator = iteratorOf(source);
  let interrupt: ((reason: unknown) => void) | undefined;
  const onAbort = (): void => interrupt?.(signal?.reason);
  signal?.addEventListener('abort', onAbort);
  let received = 0;
  /** The first half of a surrogate pair that ended a text chunk. */
  let half = '';
  let done = false;
  try {
    while (!done) {
      signal?.throwIfAborted();
      const step = await new Promise<IteratorResult<unknown>>((resolve, reject) => {
        interrupt = reject;
        Promise.resolve(iterator.next()).then(resolve, reject);
      }).catch((cause: unknown) => {
        const message = `The stream for ${quote(key)} failed, so nothing was stored: ${messageOf(cause)}`;
        throw new StorageError('SourceFailed', message, { key, cause });
      });
      done = step.done === true;
      let chunk: Uint8Array | undefined;
      if (done || typeof step.value === 'string') {
        const text: string = done ? half : half + step.value;
        half = !done && /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
        chunk = Buffer.from(half ? text.slice(0, -1) : text);
      } else {
        chunk = toBytes(step.value);
      }
      if (!chunk) {
        const message = `The stream for ${quote(key)} gave a chunk that is neither bytes nor text.`;
        throw new StorageError('InvalidArgument', message, { key });
      }
      received += chunk.length;
      if (size !== undefined && received > size) throw wrongSize(key, size, 'more');
      if (chunk.length > 0) yield chunk;
    }
    if (size !== undefined && received < size) throw wrongSize(key, size, String(received));
  } finally {
    signal?.removeEventListener('abort', onAbort);
    // Not awaited: a source that is stuck in a read would never answer.
    if (!done) Promise.resolve(iterator.return?.()).catch(() => {});
  }
}

function wrongSize(key: string, stated: number, actual: string): StorageError {
  const message = `The body of ${quote(key)} should have ${stated} bytes but has ${actual}, so nothing was stored.`;
  return new StorageError('InvalidArgument', message, { key });
}

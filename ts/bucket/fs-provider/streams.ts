import { contentBytes } from '../../fs/index.js';
import type { StoredObject } from '../../storage/index.js';
import { type Call, toFileError } from './file-error.js';

/** One download, in chunks of `size` bytes but for the last. */
export function readStream(object: StoredObject, size: number, call: Call): ReadableStream<Uint8Array> {
  const source = object[Symbol.asyncIterator]();
  let left = object.size;
  let held: Uint8Array = new Uint8Array();

  async function nextChunk(): Promise<Uint8Array> {
    const chunk = new Uint8Array(Math.min(size, left));
    for (let filled = 0; filled < chunk.length; ) {
      // A download that ends early throws, so a value is always there.
      if (held.length === 0) held = (await source.next()).value;
      const piece = held.subarray(0, chunk.length - filled);
      chunk.set(piece, filled);
      filled += piece.length;
      held = held.subarray(piece.length);
    }
    left -= chunk.length;
    // Reading on to the end frees the connection, and shows a body that is too long.
    if (left === 0) await source.next();
    return chunk;
  }

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const chunk = await nextChunk().catch((error: unknown) => Promise.reject(toFileError(error, call)));
    if (chunk.length > 0) controller.enqueue(chunk);
    if (left === 0) controller.close();
  }

  async function cancel(): Promise<void> {
    await object.cancel();
    source.return?.().catch(() => {});
  }
  return new ReadableStream<Uint8Array>({ pull, cancel }, { highWaterMark: 0 });
}

/** One upload, which takes chunks no faster than the store does. The file appears on close, and not on an abort. */
export function writeStream(
  upload: (body: ReadableStream<Uint8Array>) => Promise<unknown>,
  call: Call,
): WritableStream<Uint8Array> {
  const pipe = new TransformStream<Uint8Array, Uint8Array>();
  const writer = pipe.writable.getWriter();
  const stored = upload(pipe.readable).catch((error: unknown) => Promise.reject(toFileError(error, call)));
  // A failed upload ends the pipe, so that a write which waits for it gets the upload's error.
  const ended = stored.then(
    () => {},
    () => pipe.readable.cancel().catch(() => {}),
  );
  const abort = async (reason: unknown): Promise<void> => {
    await writer.abort(reason).catch(() => {});
    await ended;
  };
  return new WritableStream<Uint8Array>({
    async write(chunk) {
      try {
        // Copied, since the caller may refill its buffer once this has resolved.
        await writer.write(new Uint8Array(contentBytes(chunk))).catch(() => stored);
      } catch (error) {
        await abort(error);
        throw error;
      }
    },
    async close() {
      await writer.close().catch(() => {});
      await stored;
    },
    abort,
  });
}

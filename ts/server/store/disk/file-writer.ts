import type { FileHandle } from 'node:fs/promises';
import { diskError } from './disk-error.js';

/** A write is made at either size. Chunks are counted because a tiny one may keep a large buffer alive. */
const BATCH = { bytes: 2 ** 20, chunks: 256 };
/** How many writes may be unfinished before the sender is paused. */
const MAX_BATCHES = 4;
/** Flushing while the bytes arrive keeps the disk busy, and the last flush short. */
const FLUSH_EVERY_BYTES = 32 * 2 ** 20;

/** Writes a new file in order, in large writes that go on while the next chunks arrive. */
export class FileWriter {
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  #written = 0;
  #flushedTo = 0;
  /** The last step that was queued. It never rejects: a failure is kept in `#failure`, and later steps are skipped. */
  #last: Promise<void>;
  /** The unfinished writes, oldest first. */
  readonly #batches: Promise<void>[] = [];
  #flushing?: Promise<void>;
  #handle?: FileHandle;
  #failure?: { error: unknown };

  constructor(opening: Promise<FileHandle>) {
    this.#last = opening.then((handle) => {
      this.#handle = handle;
    }, this.#fail);
  }

  write(chunk: Uint8Array): Promise<void> | undefined {
    this.#throwIfFailed();
    this.#waiting.push(chunk);
    this.#waitingBytes += chunk.length;
    if (this.#waitingBytes < BATCH.bytes && this.#waiting.length < BATCH.chunks) return undefined;
    this.#queueWaiting();
    this.#batches.push(this.#last.then(() => void this.#batches.shift()));
    return this.#batches.at(-MAX_BATCHES);
  }

  /** Resolves once the file is closed and its `size` bytes are durable. */
  async finish(size: number): Promise<void> {
    this.#queueWaiting();
    this.#queue(async (handle) => {
      if (this.#written !== size) throw new RangeError(`A blob was given ${this.#written} of its ${size} bytes.`);
      await handle.datasync();
    });
    await this.#close();
    this.#throwIfFailed();
  }

  /** Stops writing and closes the file. Never rejects. */
  abort(): Promise<void> {
    this.#fail(new Error('The blob was discarded while it was being written.'));
    return this.#close();
  }

  readonly #fail = (error: unknown): void => {
    this.#failure ??= { error: diskError(error) };
  };

  #throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #queue(step: (handle: FileHandle) => Promise<void>): void {
    this.#last = this.#last
      .then(() => (this.#handle && !this.#failure ? step(this.#handle) : undefined))
      .catch(this.#fail);
  }

  async #close(): Promise<void> {
    await this.#last;
    await this.#flushing;
    await this.#handle?.close().catch(this.#fail);
  }

  #queueWaiting(): void {
    const [chunks, size] = [this.#waiting, this.#waitingBytes];
    this.#waiting = [];
    this.#waitingBytes = 0;
    this.#queue((handle) => this.#writeBatch(handle, chunks, size));
  }

  async #writeBatch(handle: FileHandle, batch: Uint8Array[], size: number): Promise<void> {
    let chunks = batch;
    const end = this.#written + size;
    while (this.#written < end) {
      const { bytesWritten } = await handle.writev(chunks);
      this.#written += bytesWritten;
      // A write that only partly fits succeeds, and it is the next that names the cause.
      if (this.#written < end) chunks = [Buffer.concat(chunks).subarray(bytesWritten)];
    }
    if (this.#flushing || end - this.#flushedTo < FLUSH_EVERY_BYTES) return;
    this.#flushedTo = end;
    this.#flushing = handle
      .datasync()
      .catch(this.#fail)
      .then(() => {
        this.#flushing = undefined;
      });
  }
}

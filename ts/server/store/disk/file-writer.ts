import type { FileHandle } from 'node:fs/promises';
import { diskError } from './disk-error.js';

/** The sender pauses when this much waits behind the write under way. A tiny chunk may keep a large buffer alive. */
const MAX_WAITING = { bytes: 2 ** 20, chunks: 256 };
/** Flushing while the bytes arrive keeps the disk busy, and the last flush short. */
const FLUSH_EVERY_BYTES = 32 * 2 ** 20;

/** Writes a new file in order, gathering the chunks that arrive during one write into the next. */
export class FileWriter {
  #waiting: Uint8Array[] = [];
  #waitingBytes = 0;
  #written = 0;
  #flushedTo = 0;
  /** The last step that was queued. It never rejects: a failure is kept in `#failure`, and later steps are skipped. */
  #last: Promise<void>;
  /** The step before the one that will write what is waiting. */
  #previous: Promise<void>;
  #flushing?: Promise<void>;
  #handle?: FileHandle;
  #failure?: { error: unknown };

  constructor(opening: Promise<FileHandle>) {
    this.#last = opening.then((handle) => {
      this.#handle = handle;
    }, this.#fail);
    this.#previous = this.#last;
  }

  write(chunk: Uint8Array): Promise<void> | undefined {
    this.#throwIfFailed();
    if (chunk.length === 0) return undefined;
    this.#waitingBytes += chunk.length;
    if (this.#waiting.push(chunk) === 1) {
      this.#previous = this.#last;
      this.#queue((handle) => this.#writeWaiting(handle));
    }
    const isFull = this.#waitingBytes >= MAX_WAITING.bytes || this.#waiting.length >= MAX_WAITING.chunks;
    return isFull ? this.#previous : undefined;
  }

  /** Resolves once the file is closed and its `size` bytes are durable. */
  async finish(size: number): Promise<void> {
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

  async #writeWaiting(handle: FileHandle): Promise<void> {
    let chunks = this.#waiting;
    const end = this.#written + this.#waitingBytes;
    this.#waiting = [];
    this.#waitingBytes = 0;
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

import { createHash } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { CliError, codeOf } from '../cli-error.js';
import { Checksum } from './checksum.js';

const SEGMENT_BYTES = 2 * 1024 * 1024;

/** What a first reading of a file found. */
export interface Survey {
  /** Differs between any two contents: by chance for a checksum, and for certain for a hash. */
  fingerprint: string;
  /** Reads the file again, and throws unless it holds the same bytes. A chunk is valid until the next is asked for. */
  read(): AsyncGenerator<Uint8Array>;
}

/** An open file that is to be uploaded. Reading one that changes meanwhile is `FileChanged`. */
export class SourceFile {
  readonly size: number;

  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
    readonly stats: BigIntStats,
  ) {
    this.size = Number(stats.size);
  }

  static async open(path: string): Promise<SourceFile> {
    const handle = await open(path).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      throw new CliError('FileNotFound', 'File not found', { details: { Path: path }, help: 'Check the path' });
    });
    try {
      const stats = await handle.stat({ bigint: true });
      if (!stats.isDirectory()) return new SourceFile(path, handle, stats);
      throw new CliError('NotAFile', 'This is a folder', { details: { Path: path }, help: 'Name the files in it' });
    } catch (error) {
      await handle.close();
      throw error;
    }
  }

  /** Reads to the end, whatever the stated size: the files of /proc and /sys misreport theirs. */
  async readWhole(): Promise<Uint8Array> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(this.size + 1), 0, this.size + 1, null);
    const start = buffer.subarray(0, bytesRead);
    const bytes = bytesRead === this.size ? start : Buffer.concat([start, await this.handle.readFile()]);
    await this.#assertSameStats();
    return bytes;
  }

  /** The fingerprint is the file's checksum. The second reading finds a change only at its end. */
  async surveyByChecksum(signal?: AbortSignal): Promise<Survey> {
    const first = new Checksum();
    for await (const segment of this.#segments(signal)) first.update(segment);
    return { fingerprint: first.digest(), read: () => this.#readWithChecksum(first.digest(), signal) };
  }

  /**
   * The second reading gives out no byte that differs from the first. So a key that belongs to the fingerprint never
   * encrypts other bytes, in this run or a later one.
   */
  async surveyByHash(signal?: AbortSignal): Promise<Survey> {
    const hashes: string[] = [];
    const whole = createHash('sha256');
    for await (const segment of this.#segments(signal)) {
      const hash = sha256(segment);
      hashes.push(hash);
      whole.update(hash);
    }
    return { fingerprint: `sha256-tree:${whole.digest('hex')}`, read: () => this.#readWithHashes(hashes, signal) };
  }

  async *#readWithChecksum(expected: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const checksum = new Checksum();
    for await (const segment of this.#segments(signal)) {
      checksum.update(segment);
      yield segment;
    }
    if (checksum.digest() !== expected) throw this.#changed();
  }

  async *#readWithHashes(hashes: string[], signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    let index = 0;
    for await (const segment of this.#segments(signal)) {
      if (sha256(segment) !== hashes[index++]) throw this.#changed();
      yield segment;
    }
  }

  /** Two buffers take turns, so the next segment is read while this one is worked on. */
  async *#segments(signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const buffers = [0, 1].map(() => Buffer.allocUnsafeSlow(Math.min(SEGMENT_BYTES, this.size)));
    const begin = (index: number): Promise<Buffer> | undefined => {
      const position = index * SEGMENT_BYTES;
      if (position >= this.size) return undefined;
      const reading = this.#fill(buffers[index % 2].subarray(0, this.size - position), position);
      reading.catch(() => {});
      return reading;
    };
    for (let index = 0, next = begin(0); next; ) {
      const segment = await next;
      signal?.throwIfAborted();
      next = begin(++index);
      yield segment;
    }
  }

  async #fill(buffer: Buffer, position: number): Promise<Buffer> {
    for (let filled = 0; filled < buffer.length; ) {
      const { bytesRead } = await this.handle.read(buffer, filled, buffer.length - filled, position + filled);
      if (bytesRead === 0) throw this.#changed();
      filled += bytesRead;
    }
    await this.#assertSameStats();
    return buffer;
  }

  async #assertSameStats(): Promise<void> {
    const { size, mtimeNs } = await this.handle.stat({ bigint: true });
    if (size !== this.stats.size || mtimeNs !== this.stats.mtimeNs) throw this.#changed();
  }

  #changed(): CliError {
    return new CliError('FileChanged', 'The file changed while it was being read', {
      details: { Path: this.path },
      help: 'Nothing was stored; try again once it is no longer being written, or upload a copy',
    });
  }
}

function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('base64');
}

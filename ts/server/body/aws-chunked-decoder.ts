import { createHash, type Hash } from 'node:crypto';
import type { ChunkSignatures } from '../auth/index.js';
import { S3Error } from '../protocol/index.js';

/** For every chunk of data but the last. */
const MIN_CHUNK_BYTES = 8192;
const MAX_LINE_BYTES = 1024;
const MAX_TRAILER_LINES = 16;
const SIZE_LINE = /^([0-9a-f]{1,13})(?:;chunk-signature=(\w*))?$/i;
const TRAILER_SIGNATURE = 'x-amz-trailer-signature';

function malformed(reason: string): S3Error {
  return new S3Error('IncompleteBody', `The aws-chunked body is malformed: ${reason}.`);
}

/**
 * Decodes `SIZE[;chunk-signature=…]\r\nDATA\r\n`, repeated up to a chunk of size 0, and then trailing headers. Data is
 * passed on as it arrives, before its signature is known to be good: keep none of it unless `end` returns.
 */
export class AwsChunkedDecoder {
  #expecting: 'size' | 'data' | 'end of data' | 'trailer' = 'size';
  #line = '';
  #chunks = 0;
  #chunkSize = MIN_CHUNK_BYTES;
  #remaining = 0;
  #signature = '';
  #hash?: Hash;
  #trailerLines = 0;
  readonly #trailers = new Map<string, string>();

  /** Without `signatures`, any that the body carries are passed over. */
  constructor(
    private readonly onData: (data: Buffer) => void,
    private readonly signatures?: ChunkSignatures,
  ) {}

  write(input: Buffer): void {
    for (let at = 0; at < input.length; ) {
      if (this.#expecting === 'data') {
        const data = input.subarray(at, at + this.#remaining);
        at += data.length;
        this.#remaining -= data.length;
        this.#hash?.update(data);
        this.onData(data);
        if (this.#remaining === 0) this.#endChunk('end of data');
        continue;
      }
      const newline = input.indexOf(10, at);
      const end = newline < 0 ? input.length : newline;
      if (this.#line.length + end - at > MAX_LINE_BYTES) throw malformed(`a line is over ${MAX_LINE_BYTES} bytes`);
      this.#line += input.toString('latin1', at, end);
      at = end + 1;
      if (newline >= 0) this.#endLine();
    }
  }

  /** Returns the trailing headers. Throws if the body stopped early or they are not signed as they should be. */
  end(): Map<string, string> {
    if (this.#expecting !== 'trailer') throw malformed('it ends before its last chunk');
    if (this.#line) this.#endLine();
    const signature = this.#trailers.get(TRAILER_SIGNATURE);
    this.#trailers.delete(TRAILER_SIGNATURE);
    if (this.#trailers.size > 0) {
      const text = [...this.#trailers].map(([name, value]) => `${name}:${value}\n`).join('');
      this.signatures?.verifyTrailer(text, signature ?? '');
    }
    return this.#trailers;
  }

  #endLine(): void {
    const line = this.#line.replace(/\r$/, '');
    this.#line = '';
    if (this.#expecting === 'size') this.#beginChunk(line);
    else if (this.#expecting === 'trailer') this.#addTrailer(line);
    else if (line) throw malformed('a chunk is longer than it says');
    else this.#expecting = 'size';
  }

  #beginChunk(line: string): void {
    const match = SIZE_LINE.exec(line);
    if (!match) throw malformed('a chunk does not begin with its size');
    const size = Number.parseInt(match[1], 16);
    if (size > 0 && this.#chunkSize < MIN_CHUNK_BYTES) {
      throw new S3Error('InvalidChunkSizeError', undefined, { Chunk: this.#chunks, BadChunkSize: this.#chunkSize });
    }
    this.#chunks++;
    this.#chunkSize = size;
    this.#remaining = size;
    this.#signature = match[2] ?? '';
    this.#hash = this.signatures && createHash('sha256');
    if (this.#remaining > 0) this.#expecting = 'data';
    else this.#endChunk('trailer');
  }

  #endChunk(next: 'end of data' | 'trailer'): void {
    if (this.#hash) this.signatures?.verifyChunk(this.#hash.digest('hex'), this.#signature);
    this.#expecting = next;
  }

  #addTrailer(line: string): void {
    const colon = line.indexOf(':');
    if (++this.#trailerLines > MAX_TRAILER_LINES || (line && colon < 1)) throw new S3Error('MalformedTrailerError');
    if (line) this.#trailers.set(line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim());
  }
}

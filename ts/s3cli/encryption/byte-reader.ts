export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Reads a stream in pieces of chosen sizes. The source may reuse a buffer once it is asked for the next. */
export class ByteReader {
  readonly #source: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();
  #joined = Buffer.alloc(0);

  constructor(source: Bytes) {
    this.#source = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  }

  /** Gives fewer bytes only at the end of the stream. They are valid until the next call. */
  async read(size: number): Promise<Uint8Array> {
    let filled = 0;
    while (filled < size) {
      if (this.#rest.length === 0) {
        const next = await this.#source.next();
        if (next.done) break;
        this.#rest = next.value;
      }
      const piece = this.#rest.subarray(0, size - filled);
      this.#rest = this.#rest.subarray(piece.length);
      if (piece.length === size) return piece;
      if (this.#joined.length < size) this.#joined = Buffer.allocUnsafe(size);
      this.#joined.set(piece, filled);
      filled += piece.length;
    }
    return this.#joined.subarray(0, filled);
  }

  /** What has not been read yet, in the source's own pieces. */
  async *rest(): AsyncGenerator<Uint8Array> {
    if (this.#rest.length > 0) yield this.#rest;
    for (let next = await this.#source.next(); !next.done; next = await this.#source.next()) yield next.value;
  }

  async close(): Promise<void> {
    await this.#source.return?.();
  }
}

import type { Blobs } from './blobs.js';
import type { Extent } from './records.js';

/** An extent, with the whole of its blob if that is a small one. */
export interface Piece extends Extent {
  bytes?: Uint8Array;
}

export interface ContentWriter {
  /** Returns a promise when the caller should pause until it settles. */
  write(chunk: Uint8Array): Promise<void> | undefined;
  finish(): Content | Promise<Content>;
  /** Discards what was written. Call it when `finish` is not reached or fails. */
  abort(): void;
}

/**
 * A hold on stored bytes: they stay readable until `release`, whatever happens to the objects that refer to them.
 * Bytes that no record refers to by then are removed.
 */
export class Content {
  readonly size: number;

  constructor(
    readonly pieces: readonly Piece[],
    private readonly blobs: Blobs,
    private onRelease?: () => void,
  ) {
    this.size = pieces.reduce((sum, piece) => sum + piece.size, 0);
  }

  /** All the bytes, when they are at hand without reading. */
  get bytes(): Uint8Array | undefined {
    if (this.pieces.length !== 1) return undefined;
    const { bytes, offset, size } = this.pieces[0];
    return bytes?.length === size ? bytes : bytes?.subarray(offset, offset + size);
  }

  async *chunks(): AsyncIterable<Uint8Array> {
    for (const { blob, bytes, offset, size } of this.pieces) {
      if (bytes) yield bytes.subarray(offset, offset + size);
      else yield* this.blobs.read(blob, offset, offset + size);
    }
  }

  /** Calling it again does no harm. */
  release(): void {
    this.onRelease?.();
    this.onRelease = undefined;
  }
}

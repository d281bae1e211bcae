import type { Blobs, BlobWriter } from './blobs.js';
import { newId } from './new-id.js';

/** Memory is taken a page at a time as bytes arrive, never on the word of a Content-Length. */
const PAGE_BYTES = 2 ** 20;

export class MemoryBlobs implements Blobs {
  readonly #pages = new Map<string, Buffer[]>();

  create(_bucket: string, size: number): BlobWriter {
    const id = newId();
    const pages: Buffer[] = [];
    let written = 0;
    this.#pages.set(id, pages);
    return {
      id,
      write(chunk) {
        if (written + chunk.length > size) throw new RangeError(`The blob ${id} was given more than ${size} bytes.`);
        for (let taken = 0; taken < chunk.length; ) {
          const offset = written % PAGE_BYTES;
          if (offset === 0) pages.push(Buffer.allocUnsafeSlow(Math.min(PAGE_BYTES, size - written)));
          const piece = chunk.subarray(taken, taken + PAGE_BYTES - offset);
          pages[pages.length - 1].set(piece, offset);
          taken += piece.length;
          written += piece.length;
        }
        return undefined;
      },
      async finish() {
        if (written !== size) throw new RangeError(`The blob ${id} was given ${written} of its ${size} bytes.`);
      },
    };
  }

  *read(id: string, start: number, end: number): Iterable<Uint8Array> {
    for (let position = start; position < end; ) {
      const offset = position % PAGE_BYTES;
      const piece = this.#pages.get(id)?.[Math.floor(position / PAGE_BYTES)]?.subarray(offset, offset + end - position);
      if (!piece?.length) throw new Error(`The blob ${id} has no byte at ${position}.`);
      position += piece.length;
      yield piece;
    }
  }

  remove(id: string): void {
    this.#pages.delete(id);
  }

  async close(): Promise<void> {
    this.#pages.clear();
  }
}

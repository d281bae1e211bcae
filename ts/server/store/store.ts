import type { ByteRange } from '../protocol/index.js';
import type { Blobs } from './blobs.js';
import type { Catalog, CatalogReader } from './catalog.js';
import { blobKey, END } from './catalog-keys.js';
import { blobRecord, Change } from './change.js';
import { Content, type ContentWriter, type Piece } from './content.js';
import { newId } from './new-id.js';
import type { Extent } from './records.js';
import { Snapshots, type StoreSnapshot } from './snapshots.js';

/** Blobs up to this size live in the catalog. */
const INLINE_BYTES = 16 * 1024;

/** Keys below this are the store's own bookkeeping, which `reset` and `restore` leave alone. */
const FIRST_RECORD_KEY = '"';
const IMPORTED_KEY = '!imported';

export type { Change };

/** A catalog and its blobs, kept in step: a blob is removed once no record refers to it and no Content holds it. */
export class Store {
  readonly #catalog: Catalog;
  readonly #blobs: Blobs;
  readonly #holds = new Map<string, number>();
  readonly #snapshots = new Snapshots((id) => this.#holdBlob(id));
  #closed?: Promise<void>;
  /** The absolute path of `storage.directory`. A store in memory has none. */
  readonly directory: string | undefined;

  constructor(catalog: Catalog, blobs: Blobs, directory?: string) {
    this.directory = directory;
    this.#catalog = catalog;
    this.#blobs = blobs;
  }

  get catalog(): CatalogReader {
    return this.#catalog;
  }

  /** See Catalog.transact. Whatever the change depends on must be read inside `work`. */
  async transact<T>(work: (change: Change) => T): Promise<T> {
    let unreferenced: string[] = [];
    const result = await this.#catalog.transact((transaction) => {
      const change = new Change(transaction, this.#blobs, this.#snapshots);
      unreferenced = change.unreferenced;
      return work(change);
    });
    for (const id of unreferenced) this.#reclaim(id);
    return result;
  }

  /** Takes a hold on a record's bytes, or a range of them. Nothing may be awaited between reading the record and this. */
  open(extents: readonly Extent[], range?: ByteRange): Content {
    const pieces: Piece[] = [];
    let position = 0;
    for (const { blob, offset, size } of extents) {
      const from = range ? Math.max(0, range.start - position) : 0;
      const to = range ? Math.min(size, range.end - position) : size;
      position += size;
      if (from >= to) continue;
      pieces.push({ blob, offset: offset + from, size: to - from, bytes: blobRecord(this.#catalog, blob).bytes });
    }
    return this.#hold(pieces);
  }

  /** Begins new content of exactly `size` bytes. */
  create(bucket: string, size: number): ContentWriter {
    if (size <= INLINE_BYTES) return this.#createInline(size);
    const writer = this.#blobs.create(bucket, size);
    const content = this.#hold([{ blob: writer.id, offset: 0, size }]);
    return {
      write: (chunk) => writer.write(chunk),
      finish: () => writer.finish().then(() => content),
      abort: () => content.release(),
    };
  }

  /** Removes every bucket with all that is in it. Reads in flight finish, and snapshots stay valid. */
  reset(): Promise<void> {
    return this.transact((change) => {
      for (const key of change.keys(FIRST_RECORD_KEY, END)) change.delete(key);
    });
  }

  /** Marks the present state, copying nothing. It lasts until it is released or collected, or the store closes. */
  snapshot(): Promise<StoreSnapshot> {
    return this.transact(() => this.#snapshots.take());
  }

  /** Returns to a snapshot in one transaction. Reads in flight finish, and every snapshot stays valid. */
  async restore(snapshot: StoreSnapshot): Promise<void> {
    let onEnded: ((isCommitted: boolean) => void) | undefined;
    let isCommitted = false;
    try {
      await this.transact((change) => {
        onEnded = this.#snapshots.restore(snapshot, change);
      });
      isCommitted = true;
    } finally {
      onEnded?.(isCommitted);
    }
  }

  /** Whether what else lies in `directory` has yet to be imported: true, across restarts, until `markImported`. */
  get importIsPending(): boolean {
    return this.directory !== undefined && !this.#catalog.get(IMPORTED_KEY);
  }

  markImported(): Promise<void> {
    return this.#catalog.transact((transaction) => transaction.put(IMPORTED_KEY, true));
  }

  /** Waits for the transactions that were begun. Calling it again does no harm. */
  close(): Promise<void> {
    this.#closed ??= this.#blobs.close().finally(() => this.#catalog.close());
    return this.#closed;
  }

  #createInline(size: number): ContentWriter {
    let bytes: Uint8Array | undefined;
    let written = 0;
    return {
      write(chunk) {
        // A view of a larger buffer is copied, or it would keep all of that alive.
        if (chunk.length === size && chunk.buffer.byteLength === size) bytes = chunk;
        else {
          bytes ??= new Uint8Array(size);
          bytes.set(chunk, written);
        }
        written += chunk.length;
        return undefined;
      },
      finish: () => new Content(size ? [{ blob: newId(), offset: 0, size, bytes }] : [], this.#blobs),
      abort() {},
    };
  }

  #hold(pieces: Piece[]): Content {
    const large = pieces.filter((piece) => !piece.bytes);
    if (large.length === 0) return new Content(pieces, this.#blobs);
    const releases = large.map(({ blob }) => this.#holdBlob(blob));
    return new Content(pieces, this.#blobs, () => {
      for (const release of releases) release();
    });
  }

  /** Keeps a large blob until the returned function is called, once. */
  #holdBlob(id: string): () => void {
    this.#holds.set(id, (this.#holds.get(id) ?? 0) + 1);
    return () => {
      const left = (this.#holds.get(id) ?? 1) - 1;
      if (left > 0) this.#holds.set(id, left);
      else this.#holds.delete(id);
      this.#reclaim(id);
    };
  }

  #reclaim(id: string): void {
    if (this.#closed || this.#holds.has(id) || this.#catalog.get(blobKey(id))) return;
    this.#blobs.remove(id);
  }
}

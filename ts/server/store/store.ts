import type { ByteRange } from '../protocol/index.js';
import type { Blobs } from './blobs.js';
import type { Catalog, CatalogReader, Transaction } from './catalog.js';
import { blobKey } from './catalog-keys.js';
import { Content, type ContentWriter, type Piece } from './content.js';
import { newId } from './new-id.js';
import type { BlobRecord, Extent } from './records.js';

/** Blobs up to this size live in the catalog. */
const INLINE_BYTES = 16 * 1024;

/** A transaction that also counts references to blobs. Every extent that is written or removed must be counted. */
export class Change implements Transaction {
  /** The large blobs that lost their last reference. */
  readonly unreferenced: string[] = [];

  constructor(private readonly transaction: Transaction) {}

  get<T>(key: string): T | undefined {
    return this.transaction.get(key);
  }

  scan<T>(start: string, end: string): Iterable<T> {
    return this.transaction.scan(start, end);
  }

  put(key: string, value: unknown): void {
    this.transaction.put(key, value);
  }

  delete(key: string): void {
    this.transaction.delete(key);
  }

  /** Counts a reference to each piece, of a held Content or of a record read in this change, and gives the extents. */
  refer(pieces: readonly Piece[]): Extent[] {
    return pieces.map(({ blob, offset, size, bytes }) => {
      const record = this.get<BlobRecord>(blobKey(blob));
      const references = (record?.references ?? 0) + 1;
      this.put(blobKey(blob), { references, bytes: record?.bytes ?? bytes } satisfies BlobRecord);
      return { blob, offset, size };
    });
  }

  /** Takes back the references of a record that is being removed. */
  unrefer(extents: readonly Extent[]): void {
    for (const { blob } of extents) {
      const record = blobRecord(this, blob);
      if (record.references > 1) {
        this.put(blobKey(blob), { ...record, references: record.references - 1 });
      } else {
        this.delete(blobKey(blob));
        if (!record.bytes) this.unreferenced.push(blob);
      }
    }
  }
}

function blobRecord(reader: CatalogReader, id: string): BlobRecord {
  const record = reader.get<BlobRecord>(blobKey(id));
  if (!record) throw new Error(`The catalog refers to the blob ${id}, of which it has no record.`);
  return record;
}

/** A catalog and its blobs, kept in step: a blob is removed once no record refers to it and no Content holds it. */
export class Store {
  readonly #catalog: Catalog;
  readonly #blobs: Blobs;
  readonly #holds = new Map<string, number>();
  #closed = false;

  constructor(catalog: Catalog, blobs: Blobs) {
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
      const change = new Change(transaction);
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

  async close(): Promise<void> {
    this.#closed = true;
    await this.#catalog.close();
    await this.#blobs.close();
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
    for (const { blob } of large) this.#holds.set(blob, (this.#holds.get(blob) ?? 0) + 1);
    return new Content(pieces, this.#blobs, () => {
      for (const { blob } of large) {
        const left = (this.#holds.get(blob) ?? 1) - 1;
        if (left > 0) this.#holds.set(blob, left);
        else this.#holds.delete(blob);
        this.#reclaim(blob);
      }
    });
  }

  #reclaim(id: string): void {
    if (this.#closed || this.#holds.has(id) || this.#catalog.get(blobKey(id))) return;
    this.#blobs.remove(id);
  }
}

import type { Blobs } from './blobs.js';
import type { CatalogReader, Transaction } from './catalog.js';
import { blobKey } from './catalog-keys.js';
import type { Piece } from './content.js';
import type { BlobRecord, Extent } from './records.js';

const BLOB_PREFIX = blobKey('');

/** The blob's id, if this entry is the record of a blob that lives outside the catalog. */
export function largeBlobOf(key: string, value: unknown): string | undefined {
  const isLarge = value !== undefined && key.startsWith(BLOB_PREFIX) && !(value as BlobRecord).bytes;
  return isLarge ? key.slice(BLOB_PREFIX.length) : undefined;
}

export function blobRecord(reader: CatalogReader, id: string): BlobRecord {
  const record = reader.get<BlobRecord>(blobKey(id));
  if (!record) throw new Error(`The catalog refers to the blob ${id}, of which it has no record.`);
  return record;
}

/** A transaction that also counts references to blobs. Every extent that is written or removed must be counted. */
export class Change implements Transaction {
  /** The large blobs that lost their last reference. */
  readonly unreferenced: string[] = [];

  constructor(
    private readonly transaction: Transaction,
    private readonly blobs: Blobs,
    private readonly observer: { beforeWrite(reader: CatalogReader, key: string): void },
  ) {}

  get<T>(key: string): T | undefined {
    return this.transaction.get(key);
  }

  scan<T>(start: string, end: string): Iterable<T> {
    return this.transaction.scan(start, end);
  }

  keys(start: string, end: string): string[] {
    return this.transaction.keys(start, end);
  }

  put(key: string, value: unknown): void {
    this.observer.beforeWrite(this.transaction, key);
    this.transaction.put(key, value);
    const blob = largeBlobOf(key, value);
    if (blob) this.blobs.setReferenced?.(this.transaction, blob, true);
  }

  delete(key: string): void {
    this.#delete(key, key.startsWith(BLOB_PREFIX) ? this.get(key) : undefined);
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
      if (record.references > 1) this.put(blobKey(blob), { ...record, references: record.references - 1 });
      else this.#delete(blobKey(blob), record);
    }
  }

  #delete(key: string, record: BlobRecord | undefined): void {
    this.observer.beforeWrite(this.transaction, key);
    this.transaction.delete(key);
    const blob = largeBlobOf(key, record);
    if (!blob) return;
    this.blobs.setReferenced?.(this.transaction, blob, false);
    this.unreferenced.push(blob);
  }
}

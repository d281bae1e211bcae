import type { Transaction } from './catalog.js';

export interface BlobWriter {
  /** Unique for ever, ASCII, and at most 200 characters. */
  readonly id: string;
  /** Returns a promise when the caller should pause until it settles. Writes made meanwhile still keep their order. */
  write(chunk: Uint8Array): Promise<void> | undefined;
  /** Resolves once the blob is durable and can be read. */
  finish(): Promise<void>;
}

/** Immutable bytes by id, for what is too large to live in the catalog. Store decides when a blob is removed. */
export interface Blobs {
  /** Begins a blob of exactly `size` bytes, first written for `bucket`. It may outlive that bucket, through a copy. */
  create(bucket: string, size: number): BlobWriter;
  /** The bytes from `start` up to, not including, `end`. */
  read(id: string, start: number, end: number): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
  /** Removes a blob, finished or not, in the background. Never throws; an unknown id is ignored. */
  remove(id: string): void;
  /** Called inside the transaction that gives a blob its first reference, or takes its last. */
  setReferenced?(transaction: Transaction, id: string, isReferenced: boolean): void;
  close(): Promise<void>;
}

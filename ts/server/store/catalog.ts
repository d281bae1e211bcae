/** LMDB's limit. The memory catalog enforces it too, so that a key that is too long fails on both. */
export const MAX_CATALOG_KEY_BYTES = 1978;

/**
 * An ordered map. A key is bytes, held as a string with one character per byte (latin1), so string order is byte
 * order. A value is plain data: objects, arrays, strings, numbers, booleans and Uint8Arrays. Nobody changes a value
 * after writing or reading it.
 */
export interface CatalogReader {
  get<T>(key: string): T | undefined;
  /** Lazily yields the values from `start` up to, not including, `end`. Do not write or await while iterating. */
  scan<T>(start: string, end: string): Iterable<T>;
}

/** Reads see the transaction's own writes. */
export interface Transaction extends CatalogReader {
  put(key: string, value: unknown): void;
  delete(key: string): void;
}

export interface Catalog extends CatalogReader {
  /**
   * Runs `work`, now or later, with no other transaction in between. `work` is synchronous. If it throws, none of its
   * writes happen and the promise rejects. Otherwise the promise resolves once they are durable and visible to reads.
   */
  transact<T>(work: (transaction: Transaction) => T): Promise<T>;
  close(): Promise<void>;
}

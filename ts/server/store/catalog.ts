/** LMDB's limit. The memory catalog enforces it too, so that a key that is too long fails on both. */
const MAX_CATALOG_KEY_BYTES = 1978;

/** Throws for a key that no catalog can hold. */
export function checkedKey(key: string): string {
  if (key.length <= MAX_CATALOG_KEY_BYTES) return key;
  throw new RangeError(`A catalog key has ${key.length} bytes; the limit is ${MAX_CATALOG_KEY_BYTES}.`);
}

/**
 * An ordered map. A key is bytes, held as a string with one character per byte (latin1), so string order is byte
 * order. A value is what JSON can hold, but for a Uint8Array in a top-level field `bytes`. Nobody changes a value
 * after writing or reading it.
 */
export interface CatalogReader {
  get<T>(key: string): T | undefined;
  /** Lazily yields the values from `start` up to, not including, `end`. Do not write or await while iterating. */
  scan<T>(start: string, end: string): Iterable<T>;
}

/** Reads see the transaction's own writes. */
export interface Transaction extends CatalogReader {
  /** The keys from `start` up to, not including, `end`. */
  keys(start: string, end: string): string[];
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

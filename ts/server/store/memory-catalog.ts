import { createRequire } from 'node:module';
import { type Catalog, checkedKey, type Transaction } from './catalog.js';

// Required, not imported: an import would first scan the whole CommonJS file for its exports.
const require = createRequire(import.meta.url);
const { default: BTree } = require('sorted-btree') as typeof import('sorted-btree');

export class MemoryCatalog implements Catalog {
  readonly #tree = new BTree<string, unknown>(undefined, (a, b) => (a < b ? -1 : a === b ? 0 : 1));
  /** What the running transaction replaced, oldest first. */
  #undo: [string, unknown][] = [];

  readonly #transaction: Transaction = {
    get: (key) => this.get(key),
    scan: (start, end) => this.scan(start, end),
    keys: (start, end) => this.#tree.getRange(start, end, false).map(([key]) => key),
    put: (key, value) => {
      this.#undo.push([key, this.get(key)]);
      this.#tree.set(key, value);
    },
    delete: (key) => {
      this.#undo.push([key, this.get(key)]);
      this.#tree.delete(key);
    },
  };

  get<T>(key: string): T | undefined {
    return this.#tree.get(checkedKey(key)) as T | undefined;
  }

  *scan<T>(start: string, end: string): Iterable<T> {
    checkedKey(end);
    for (const [key, value] of this.#tree.entries(checkedKey(start))) {
      if (key >= end) return;
      yield value as T;
    }
  }

  async transact<T>(work: (transaction: Transaction) => T): Promise<T> {
    try {
      return work(this.#transaction);
    } catch (error) {
      for (const [key, value] of this.#undo.reverse()) {
        if (value === undefined) this.#tree.delete(key);
        else this.#tree.set(key, value);
      }
      throw error;
    } finally {
      this.#undo = [];
    }
  }

  async close(): Promise<void> {
    this.#tree.clear();
  }
}

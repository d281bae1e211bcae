import sortedBtree from 'sorted-btree';
import { compareKeys } from '../../keys.js';
import type { PageBuilder } from '../../page-builder.js';
import type { ObjectAttributes } from '../../provider.js';

/** Never changed once stored, so copies can share the bytes. */
export interface MemoryObject {
  bytes: Uint8Array;
  etag: string;
  modified: number;
  attributes: ObjectAttributes;
}

/** Node gives the CommonJS exports as the default import, and a bundle may give the class itself. */
const BTree = sortedBtree.default ?? sortedBtree;

/** Sorts after every character, in `compareKeys` order. */
const LAST_UNIT = '\udfff';

/** A hash map for reads by key, and a tree of the keys for listing. */
export class MemoryBucket {
  readonly created = Date.now();
  readonly #objects = new Map<string, MemoryObject>();
  readonly #order = new BTree<string, undefined>(undefined, compareKeys);

  get size(): number {
    return this.#objects.size;
  }

  get(key: string): MemoryObject | undefined {
    return this.#objects.get(key);
  }

  set(key: string, object: MemoryObject): void {
    if (!this.#objects.has(key)) this.#order.set(key, undefined);
    this.#objects.set(key, object);
  }

  delete(key: string): void {
    if (this.#objects.delete(key)) this.#order.delete(key);
  }

  /** Jumps over the keys under each rolled-up prefix, so a page costs the same however many they are. */
  fill(page: PageBuilder, prefix: string): void {
    let keys = this.#order.keys(compareKeys(page.after, prefix) > 0 ? page.after : prefix);
    for (let step = keys.next(); !step.done && !page.done && step.value.startsWith(prefix); step = keys.next()) {
      page.offer(step.value);
      if (page.covered && step.value.startsWith(page.covered)) keys = this.#order.keys(page.covered + LAST_UNIT);
    }
  }
}

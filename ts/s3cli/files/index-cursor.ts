import type { ObjectStore } from '../../storage/index.js';
import { ENTRIES, type IdEntry, parseEntry } from './id-record.js';

/**
 * Reads the index for IDs that are asked for in rising order. It holds one page, and jumps over pages that hold none of
 * them, so it costs about the lesser of a request per ID and a request per thousand entries.
 */
export class IndexCursor {
  #page: IdEntry[] = [];
  #position = 0;
  #cursor?: string;
  #lastKey = '';
  #isLastPage = false;
  #latest?: { id: string; entries: IdEntry[] };

  constructor(
    private readonly store: ObjectStore,
    private readonly signal?: AbortSignal,
  ) {}

  /** The ID's record, if it has one, and then its pointers. */
  async entriesOf(id: string): Promise<IdEntry[]> {
    if (this.#latest?.id === id) return this.#latest.entries;
    const entries: IdEntry[] = [];
    while (this.#position < this.#page.length || !this.#isLastPage) {
      const entry = this.#page[this.#position];
      if (!entry) await this.#fetch(id);
      else if (entry.id > id) break;
      else {
        if (entry.id === id && (entry.pointsTo || entries.length === 0)) entries.push(entry);
        this.#position++;
      }
    }
    this.#latest = { id, entries };
    return entries;
  }

  async #fetch(id: string): Promise<void> {
    const justBefore = `${ENTRIES}${id.slice(0, -1)}${String.fromCharCode(id.charCodeAt(id.length - 1) - 1)}~`;
    const from = justBefore > this.#lastKey ? { startAfter: justBefore } : { cursor: this.#cursor };
    const { objects, cursor } = await this.store.list({ prefix: ENTRIES, ...from, signal: this.signal });
    this.#page = objects.flatMap(({ key }) => parseEntry(key) ?? []);
    this.#position = 0;
    this.#cursor = cursor;
    this.#lastKey = objects.at(-1)?.key ?? (justBefore > this.#lastKey ? justBefore : this.#lastKey);
    this.#isLastPage = !cursor;
  }
}

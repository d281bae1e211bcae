import type { CatalogReader, Transaction } from './catalog.js';
import { largeBlobOf } from './change.js';

/** A state that its store can return to any number of times. */
export interface StoreSnapshot {
  /** Frees what only this snapshot keeps. It cannot be restored afterwards. Calling it again does no harm. */
  release(): void;
}

/** What a key held when the snapshot was taken. */
interface Original {
  value: unknown;
  /** The number of the last write to the key. */
  lastWrite: number;
  releaseBlob?: () => void;
}

type Journal = Map<string, Original>;

/**
 * A snapshot is a journal of the entries that were overwritten since, with a hold on their large blobs. So taking one
 * costs nothing, and restoring it costs as much as what has changed, whatever the size of the store.
 */
export class Snapshots {
  readonly #live = new Set<Journal>();
  readonly #journals = new WeakMap<StoreSnapshot, Journal>();
  readonly #collected = new FinalizationRegistry<Journal>((journal) => this.#release(journal));
  #writes = 0;

  constructor(private readonly holdBlob: (id: string) => () => void) {}

  /** Call it inside a transaction, which gives the snapshot its place among the writes. */
  take(): StoreSnapshot {
    const journal: Journal = new Map();
    const snapshot = { release: this.#release.bind(this, journal) };
    this.#live.add(journal);
    this.#journals.set(snapshot, journal);
    this.#collected.register(snapshot, journal);
    return snapshot;
  }

  /** If the write is rolled back, what was noted here is still true. */
  beforeWrite(reader: CatalogReader, key: string): void {
    if (this.#live.size === 0) return;
    const lastWrite = ++this.#writes;
    let value: unknown;
    for (const journal of this.#live) {
      const original = journal.get(key);
      if (original) original.lastWrite = lastWrite;
      else {
        value ??= reader.get(key);
        const blob = largeBlobOf(key, value);
        journal.set(key, { value, lastWrite, releaseBlob: blob ? this.holdBlob(blob) : undefined });
      }
    }
  }

  /** Writes the originals back. Call the result when the transaction has ended. */
  restore(snapshot: StoreSnapshot, change: Transaction): (isCommitted: boolean) => void {
    const journal = this.#journals.get(snapshot);
    if (!journal) throw new TypeError('Cannot restore: this is not a snapshot of this server.');
    if (!this.#live.has(journal)) throw new Error('Cannot restore a snapshot that has been released.');
    const restored = [...journal];
    for (const [key, { value }] of restored) {
      if (value === undefined) change.delete(key);
      else change.put(key, value);
    }
    // The snapshot may be released before the commit, while these blobs have no visible reference.
    const releases = restored.flatMap(([key, { value }]) => largeBlobOf(key, value) ?? []).map(this.holdBlob);
    const restoredAt = this.#writes;
    return (isCommitted) => {
      for (const [key, original] of journal) {
        if (!isCommitted || original.lastWrite > restoredAt) continue;
        journal.delete(key);
        original.releaseBlob?.();
      }
      for (const release of releases) release();
    };
  }

  #release(journal: Journal): void {
    this.#live.delete(journal);
    for (const { releaseBlob } of journal.values()) releaseBlob?.();
    journal.clear();
  }
}

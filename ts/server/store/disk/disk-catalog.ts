import type { RootDatabase } from 'lmdb';
import { onNextTurn } from '../../next-turn.js';
import { S3Error } from '../../protocol/index.js';
import { type Catalog, checkedKey, type Transaction } from '../catalog.js';
import { addressSpaceLimit, checkRoomToGrow } from './address-space.js';
import { diskError, isOutOfRoom } from './disk-error.js';
import { decodeValue, encodeValue, keyEncoder } from './encoding.js';
import { openLmdb } from './lmdb.js';
import type { Reserve } from './reserve.js';

interface Job {
  work(transaction: Transaction): unknown;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  outcome?: { result: unknown } | { error: unknown };
}

/** Encoded values; undefined stands for no entry. */
interface Write {
  key: string;
  before: Buffer | undefined;
  after: Buffer | undefined;
}

/** lmdb starts a commit with the global setImmediate, which under a test's fake timers would never come. */
function withRealImmediate<T>(work: () => T): T {
  const { setImmediate } = globalThis;
  Object.assign(globalThis, { setImmediate: onNextTurn });
  try {
    return work();
  } finally {
    globalThis.setImmediate = setImmediate;
  }
}

/**
 * The catalog in LMDB. One commit is under way at a time, off the main thread, and takes all the transactions that
 * arrived meanwhile: that is how many writes share an fsync.
 */
export class DiskCatalog implements Catalog {
  readonly #database: RootDatabase<unknown, string>;
  readonly #hasAddressLimit = addressSpaceLimit() !== undefined;
  #queue: Job[] = [];
  #committing?: Promise<void>;
  #isClosed = false;
  /** Those of the commit under way, oldest first. */
  #writes: Write[] = [];

  readonly #transaction: Transaction = {
    get: (key) => this.get(key),
    scan: (start, end) => this.scan(start, end),
    keys: (start, end) => this.keys(start, end),
    put: (key, value) => this.#write(key, encodeValue(value)),
    delete: (key) => this.#write(key, undefined),
  };

  constructor(
    private readonly path: string,
    private readonly reserve: Reserve,
    private readonly onClosed: () => Promise<void>,
  ) {
    this.#database = openLmdb<string>(path, {
      keyEncoder,
      encoder: { encode: (encoded: Buffer) => encoded, decode: decodeValue },
      // Its batches have a promise that nobody is given, whose rejection on a full disk would end the process.
      eventTurnBatching: false,
    });
  }

  get<T>(key: string): T | undefined {
    const encoded = key ? this.#database.getBinaryFast(checkedKey(key)) : undefined;
    return encoded && (decodeValue(encoded) as T);
  }

  *scan<T>(start: string, end: string): Iterable<T> {
    if (checkedKey(start) >= checkedKey(end)) return;
    for (const { value } of this.#database.getRange({ start, end })) yield value as T;
  }

  keys(start: string, end: string): string[] {
    return start < end ? [...this.#database.getKeys({ start, end })] : [];
  }

  transact<T>(work: (transaction: Transaction) => T): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.#isClosed) throw new S3Error('ServiceUnavailable', 'The server is stopping.');
      this.#queue.push({ work, resolve, reject, outcome: undefined });
      this.#committing ??= this.#commitQueue();
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#committing;
    await this.#database.close().finally(this.onClosed);
  }

  async #commitQueue(): Promise<void> {
    while (this.#queue.length > 0) {
      let jobs: Job[] | undefined;
      let makesRoom = false;
      let failure = await this.#commit(() => {
        jobs = this.#queue.splice(0);
        for (const job of jobs) makesRoom = this.#run(job) || makesRoom;
      });
      if (makesRoom && isOutOfRoom(failure) && this.reserve.isHeld) {
        await this.reserve.spend();
        failure = await this.#commit(() => {
          for (const { key, after } of this.#writes) this.#set(key, after);
        });
      }
      this.#writes = [];
      if (!failure && !this.reserve.isHeld) await this.reserve.take();
      for (const { outcome, resolve, reject } of jobs ?? this.#queue.splice(0)) {
        // Even a job's own error is void then: it may rest on a write of another job that did not happen.
        if (failure || !outcome) reject(diskError(failure));
        else if ('error' in outcome) reject(outcome.error);
        else resolve(outcome.result);
      }
    }
    this.#committing = undefined;
  }

  /** Gives the cause if the commit fails. */
  async #commit(write: () => void): Promise<unknown> {
    try {
      if (this.#hasAddressLimit) checkRoomToGrow(this.path);
      await withRealImmediate(() => this.#database.transaction(write));
      return undefined;
    } catch (error) {
      // lmdb gives the cause as a second promise, which is rejected.
      return (error as { commitError?: Promise<never> }).commitError?.catch((cause: unknown) => cause) ?? error;
    }
  }

  /** Rolls a failed job back by hand, which spares each a child transaction. Says whether it mostly deleted. */
  #run(job: Job): boolean {
    const first = this.#writes.length;
    try {
      job.outcome = { result: job.work(this.#transaction) };
    } catch (error) {
      job.outcome = { error };
      for (const { key, before } of this.#writes.splice(first).reverse()) this.#set(key, before);
    }
    const writes = this.#writes.slice(first);
    return writes.length > 0 && 2 * writes.filter(({ after }) => !after).length >= writes.length;
  }

  #write(key: string, after: Buffer | undefined): void {
    const before = this.#database.getBinary(checkedKey(key));
    if (!before && !after) return;
    this.#set(key, after);
    this.#writes.push({ key, before, after });
  }

  #set(key: string, encoded: Buffer | undefined): void {
    if (encoded) this.#database.putSync(key, encoded);
    else this.#database.removeSync(key);
  }
}

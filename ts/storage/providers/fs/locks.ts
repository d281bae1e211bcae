import { setTimeout as sleep } from 'node:timers/promises';
import { ageOf, type Bookkeeping, hashName } from './bookkeeping.js';
import { ignoreMissing, ignoring } from './disk-errors.js';
import type { Root } from './root.js';
import { etagOf } from './sidecars.js';

/** A lock is held for a few system calls, so one this old belongs to a process that died. */
const STALE_AFTER_MS = 15_000;
const EMPTY = new Uint8Array();

/** Shared by all stores of the process, since several may be open on one folder. */
const queues = new Map<string, Promise<unknown>>();

/** Runs `work` after all earlier work of the same name has settled. */
export function inTurn<T>(name: string, work: () => Promise<T>): Promise<T> {
  const result = queues.get(name)?.then(work) ?? work();
  const leave = (): void => {
    if (queues.get(name) === settled) queues.delete(name);
  };
  const settled = result.then(leave, leave);
  queues.set(name, settled);
  return result;
}

/** Runs `work` while no other process runs work of the same name. */
export async function withLockFile<T>(
  root: Root,
  bookkeeping: Bookkeeping,
  name: string,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const file = hashName(name);
  const path = bookkeeping.path('locks', file);
  while (!(await bookkeeping.createFile('locks', file, EMPTY, false).catch(ignoring('EEXIST')))) {
    const held = await root.disk.lookUp(path);
    if (held && Math.abs(ageOf(held)) > STALE_AFTER_MS) {
      // Breaking it takes a lock too, or a second breaker could delete the lock that the first has since taken.
      await withLockFile(root, bookkeeping, `${file}/${etagOf(held)}`, signal, async () => {
        const current = await root.disk.lookUp(path);
        if (current && etagOf(current) === etagOf(held)) await root.files.deleteFile(path).catch(ignoreMissing);
      });
    } else {
      await sleep(1 + Math.random() * 9, undefined, { signal });
    }
  }
  try {
    return await work();
  } finally {
    await root.files.deleteFile(path).catch(ignoreMissing);
  }
}

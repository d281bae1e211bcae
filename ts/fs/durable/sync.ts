import fs from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { errorCode, ignoreMissing } from '../error-code.js';
import { syncDirectory, syncPath } from '../node-sync.js';

const WINDOWS = process.platform === 'win32';
const AT_ONCE = 16;

/** A folder that another call has made but not yet flushed looks finished, so calls below it wait for that one. */
const beingMade = new Map<Promise<void>, string[]>();

/** Like `Promise.all` over a map, but bounded, and nothing is still running when it fails. */
export async function inBatches<T>(items: Iterable<T>, work: (item: T) => Promise<unknown>): Promise<void> {
  const all = [...items];
  for (let start = 0; start < all.length; start += AT_ONCE) {
    for (const result of await Promise.allSettled(all.slice(start, start + AT_ONCE).map(work))) {
      if (result.status === 'rejected') throw result.reason;
    }
  }
}

/** Flushes the folder that holds each path, once each. Windows cannot flush a folder. */
export async function syncParents(...paths: string[]): Promise<void> {
  await syncFolders(paths.map((path) => dirname(path)));
}

export async function syncFolders(folders: string[]): Promise<void> {
  await inBatches(new Set(folders), syncDirectory);
}

/** Flushes a file that someone else wrote, if this process may open it. It may be moved either way. */
export async function syncExisting(path: string): Promise<void> {
  await syncPath(path, WINDOWS ? 'r+' : 'r').catch((error) => {
    if (!['EACCES', 'EPERM', 'EBUSY'].includes(errorCode(error) ?? '')) throw error;
  });
}

/** Makes a folder and its missing ancestors, and flushes each of them and the folder that holds the first. */
export async function makeFolders(
  path: string,
  make: () => Promise<unknown> = () => fs.mkdir(path, { recursive: true }),
): Promise<void> {
  const missing: string[] = [];
  for (let folder = resolve(path); folder !== dirname(folder); folder = dirname(folder)) {
    if (await fs.stat(folder).catch(ignoreMissing)) break;
    missing.push(folder);
  }
  const key = resolve(path);
  const making = make().then(() => syncFolders(missing.flatMap(withParent)));
  const others = [...beingMade].filter(([, folders]) => folders.some((folder) => key.startsWith(folder)));
  beingMade.set(making, missing);
  try {
    await Promise.all([making, ...others.map(([other]) => other.catch(() => {}))]);
  } finally {
    beingMade.delete(making);
  }
}

function withParent(folder: string): string[] {
  return [folder, dirname(folder)];
}

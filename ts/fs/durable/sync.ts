import fs from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { errorCode, ignoreMissing } from '../error-code.js';

const WINDOWS = process.platform === 'win32';
/** What a file system answers when it has no way to flush a folder. */
const CANNOT_SYNC = new Set(['EINVAL', 'ENOTSUP']);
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

async function sync(path: string, flags: string): Promise<void> {
  const handle = await fs.open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Flushes the folder that holds each path, once each. Windows cannot flush a folder. */
export async function syncParents(...paths: string[]): Promise<void> {
  await syncFolders(paths.map((path) => dirname(path)));
}

export async function syncFolders(folders: string[]): Promise<void> {
  if (WINDOWS) return;
  await inBatches(new Set(folders), (folder) =>
    sync(folder, 'r').catch((error) => {
      if (!CANNOT_SYNC.has(errorCode(error) ?? '')) throw error;
    }),
  );
}

/** Flushes a file that someone else wrote, if this process may open it. It may be moved either way. */
export async function syncExisting(path: string): Promise<void> {
  await sync(path, WINDOWS ? 'r+' : 'r').catch((error) => {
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

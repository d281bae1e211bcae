import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmdirSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { codeOf } from '../cli-error.js';
import { renamePatiently } from '../rename-patiently.js';
import type { Entry, FolderPair } from './folder-pair.js';
import { type LocalFile, readLocal, stampOf } from './local-file.js';
import { pathAndParents } from './pair-entries.js';
import { cannotHold, changedMeanwhile } from './sync-errors.js';

const MAX_NAME_BYTES = 255;

/** Makes the folders above an entry, each under its exact name, and none through a link. */
export function makeParents({ root, scan }: FolderPair, { path, key }: Entry): void {
  for (const parent of pathAndParents(path).slice(0, -1)) {
    if (scan.folders.has(parent)) continue;
    const location = join(root, parent);
    try {
      mkdirSync(location);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
      if (!lstatSync(location).isDirectory()) throw cannotHold(key, `${parent} is not a folder`);
      if (!isListed(root, parent)) throw cannotHold(key, `The disk cannot tell ${parent} from a name that it has`);
    }
    scan.folders.add(parent);
  }
}

/** Refuses a new file whose name is taken: by a folder, by a name that the disk reads alike, or just now. */
export function assertFree({ root, scan }: FolderPair, { path, key }: Entry): void {
  const stats = lstatSync(join(root, path), { throwIfNoEntry: false });
  if (!stats) return;
  if (!isListed(root, path)) throw cannotHold(key, `The disk cannot tell ${path} from a name that it has`);
  throw stats.isDirectory() || scan.folders.has(path) ? cannotHold(key, `${path} is a folder`) : changedMeanwhile(path);
}

/** Moves a finished download to a free name. Unlike a rename, a hard link fails if the name has been taken since. */
export function publish(pair: FolderPair, partial: string, entry: Entry): void {
  const location = join(pair.root, entry.path);
  try {
    linkSync(partial, location);
  } catch {
    // FAT and many network drives have no hard links.
    assertFree(pair, entry);
    renamePatiently(partial, location);
    return;
  }
  unlinkSync(partial);
}

/** Moves a file to a name of its own beside it, such as `notes.conflict-20260302-0914-7c1e09.txt`, and gives that path. */
export function moveAside({ root }: FolderPair, path: string): string {
  const extension = /(?<=[^/])\.[^./]{1,16}$/.exec(path)?.[0] ?? '';
  const time = new Date().toISOString().slice(0, 16).replace(/[-:]/g, '').replace('T', '-');
  const ending = `.conflict-${time}-${randomBytes(3).toString('hex')}${extension}`;
  const stem = [...posix.basename(path, extension)];
  while (Buffer.byteLength(stem.join('') + ending) > MAX_NAME_BYTES) stem.pop();
  const aside = posix.join(posix.dirname(path), stem.join('') + ending);
  renamePatiently(join(root, path), join(root, aside));
  return aside;
}

/**
 * Removes a file only if it is still the version that was compared, and calls `replace` as soon as its name is free.
 * No system can check and remove in one step, so the file is moved aside and checked again there. If an edit slipped in,
 * it stays, and its new path is returned.
 */
export async function removeUnchanged(
  pair: FolderPair,
  file: LocalFile,
  replace?: () => void,
): Promise<string | undefined> {
  const location = join(pair.root, file.path);
  if (!file.settled && (await readLocal(location, file.path)).file.hash !== file.hash) {
    throw changedMeanwhile(file.path);
  }
  const before = lstatSync(location, { throwIfNoEntry: false });
  if (!before || stampOf(before) !== file.stamp) throw changedMeanwhile(file.path);
  const aside = moveAside(pair, file.path);
  replace?.();
  const kept = join(pair.root, aside);
  const { size, mtimeMs, ino } = lstatSync(kept);
  if (size !== before.size || mtimeMs !== before.mtimeMs) return aside;
  // On FAT, Windows numbers a file by its place in the folder, which a longer name changes.
  if (ino !== before.ino && (await readLocal(kept, aside).catch(() => undefined))?.file.hash !== (file.hash ?? ''))
    return aside;
  unlinkSync(kept);
  return undefined;
}

/** Removes the folders that deleting this path has left empty. */
export function pruneParents({ root, scan }: FolderPair, path: string): void {
  for (const parent of pathAndParents(path).slice(0, -1).reverse()) {
    if (!removeIfEmpty(join(root, parent))) return;
    scan.folders.delete(parent);
  }
}

export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** Notes the folders that must reach the disk before the state may say that this path exists. */
export function markUnflushed({ unflushed }: FolderPair, path: string): void {
  for (const each of pathAndParents(path)) unflushed.add(posix.dirname(each));
}

/** A recorded file whose name a power cut or a pulled cable took away would pass for one that the user deleted. */
export function flushFolders({ root, unflushed }: FolderPair): void {
  for (const folder of unflushed) {
    try {
      const fd = openSync(join(root, folder), 'r');
      try {
        fsyncSync(fd);
      } finally {
        closeSync(fd);
      }
    } catch (error) {
      // Windows and some network drives cannot flush a folder, and one that is gone has nothing to flush.
      if (codeOf(error) === 'EIO' || codeOf(error) === 'ENOSPC') throw error;
    }
  }
  unflushed.clear();
}

function isListed(root: string, path: string): boolean {
  const name = posix.basename(path).normalize();
  return readdirSync(dirname(join(root, path))).some((each) => each.normalize() === name);
}

import type { BigIntStats } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { ignoreMissing } from '../error-code.js';
import { nodeLowLevel } from '../node-low-level.js';
import type { ILeftOver } from '../transactions/index.js';
import { filesOf, type IJournal, type IJournalChange, writeJournal } from './journal.js';
import { removeIfThere } from './new-file.js';
import { syncFolders, syncParents } from './sync.js';

const CHANGED_SINCE =
  'it was changed after the transaction was cut short. Delete it to get the earlier content back, ' +
  'or delete the file with the earlier content to keep it as it is';

function lookUp(path: string): Promise<BigIntStats | undefined> {
  return fs.lstat(path, { bigint: true }).catch(ignoreMissing);
}

/** Survives a rename and a reboot, and changes when the file is written to. */
export function fingerprint({ size, mtimeNs }: BigIntStats): string {
  return `${size}:${mtimeNs}`;
}

/** False while the change's folder is missing or is another one, as when its disk is not mounted. */
export async function isReachable(journal: IJournal, change: IJournalChange): Promise<boolean> {
  const folder = await lookUp(dirname(change.path));
  if (!folder) return false;
  if (String(folder.ino) === change.folder) return true;
  // Some file systems number their inodes anew at each mount.
  const { staged, kept } = filesOf(journal, change);
  if ((await lookUp(staged)) || (await lookUp(kept))) return true;
  const current = await lookUp(change.path);
  return current !== undefined && fingerprint(current) === change.placed;
}

/** Decides by what is on the disk alone, so it is right however far the change, or an earlier undo, got. */
async function undo(journal: IJournal, change: IJournalChange): Promise<void> {
  const { staged, kept } = filesOf(journal, change);
  const current = await lookUp(change.path);
  const isPlaced = current !== undefined && fingerprint(current) === change.placed;
  if (!change.existed) {
    if (isPlaced && !(await lookUp(staged))) await fs.unlink(change.path);
    return;
  }
  const earlier = await lookUp(kept);
  if (!earlier || current?.ino === earlier.ino) return;
  if (current && !isPlaced) throw new Error(CHANGED_SINCE);
  await nodeLowLevel.renameFile(kept, change.path);
}

/**
 * Ends a transaction from any state: undoes it if it was being applied, removes its working files, and then its
 * journal. Whatever could not be done stays in the journal; the failures among that are returned.
 */
export async function settle(path: string, journal: IJournal): Promise<ILeftOver[]> {
  const left: ILeftOver[] = [];
  const remaining: IJournalChange[] = [];
  const folders: string[] = [];
  for (const change of journal.changes.toReversed()) {
    const { staged, kept } = filesOf(journal, change);
    try {
      if (!(await isReachable(journal, change))) {
        remaining.push(change);
        continue;
      }
      if (journal.state === 'applying') await undo(journal, change);
      if (journal.state !== 'committed') await removeWorkingFile(staged);
      if (change.existed) await removeWorkingFile(kept);
      folders.push(dirname(change.path));
    } catch (error) {
      remaining.push(change);
      const isKept = await lookUp(kept).catch(() => undefined);
      left.push({ path: change.path, error, keptAt: isKept && kept });
    }
  }
  await syncFolders(folders);
  if (remaining.length === 0) {
    await removeIfThere(path);
    // Were another state to come back after a power cut, it would only remove files that are gone.
    if (journal.state === 'applying') await syncParents(path);
  } else if (remaining.length < journal.changes.length) {
    // The longer journal is still right, so a failure here is not worth hiding `left` for.
    await writeJournal(path, { ...journal, changes: remaining.reverse() }).catch(() => {});
  }
  return left;
}

/** Looks first, since a read-only mount refuses even to remove what is not there. */
async function removeWorkingFile(path: string): Promise<void> {
  if (await lookUp(path)) await removeIfThere(path);
}

import fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from '../error-code.js';
import { nodeLowLevel } from '../node-low-level.js';
import { blamePath } from '../node-write.js';
import { type ILeftOver, RollbackError } from '../transactions/index.js';
import { filesOf, type IJournal, type IJournalChange, journalPath, newTransactionId, writeJournal } from './journal.js';
import { unusableDirectory } from './journal-directory.js';
import { writeNewFile } from './new-file.js';
import { becomeOwner } from './owner.js';
import type { IPlannedChange, TEntry } from './plan.js';
import { fingerprint, settle } from './settle.js';
import { inBatches, makeFolders, syncExisting, syncFolders } from './sync.js';

interface IWork extends IPlannedChange {
  change: IJournalChange;
  staged: string;
  kept: string;
  /** Whether the earlier entry already has its second name. */
  isKept: boolean;
}

/** Another device, a file system without hard links, or too many of them. */
const CANNOT_LINK = new Set(['EXDEV', 'EPERM', 'ENOTSUP', 'ENOSYS', 'EMLINK', 'EISDIR']);

/** Transactions that this process reported as failed while their journal may say "committed". */
const inDoubt = new Set<string>();

export function retryAdvice(journalFile: string): string {
  return `The journal ${journalFile} is kept, and the next call on a durable provider tries again.`;
}

/** Makes all of the changes or none, whenever it fails or is killed. docs/smartfs-durability.md lists the steps. */
export async function commit(directory: string, plan: IPlannedChange[]): Promise<void> {
  const journal: IJournal = { id: newTransactionId(), state: 'staging', changes: [] };
  const folders = new Map<string, string>();
  const work: IWork[] = [];
  for (const [slot, planned] of plan.entries()) {
    const parent = dirname(planned.path);
    const folder = folders.get(parent) ?? String((await fs.lstat(parent, { bigint: true })).ino);
    folders.set(parent, folder);
    const change = { path: planned.path, slot, existed: planned.before.kind !== 'missing', folder };
    journal.changes.push(change);
    work.push({ ...planned, ...filesOf(journal, change), change, isKept: false });
  }
  const owner = await makeFolders(directory, () => fs.mkdir(directory, { recursive: true, mode: 0o700 }))
    .then(() => becomeOwner(directory))
    .catch((error) => Promise.reject(unusableDirectory(directory, error)));
  const path = journalPath(directory, { id: journal.id, owner: owner.id, role: 'journal' });
  const enter = (state: IJournal['state']): Promise<void> => {
    journal.state = state;
    return writeJournal(path, journal);
  };
  try {
    await enter('staging');
    await inBatches(work, stage);
    await syncFolders([...folders.keys()]);
    await enter('applying');
    await inBatches(work, apply);
    await syncFolders([...folders.keys()]);
    await enter('committed');
    // It has succeeded. Working files that cannot be removed now stay in the journal for the next open.
    await settle(path, journal).catch(() => {});
  } catch (cause) {
    for (const each of work) blamePath(cause, each.staged, each.path);
    const left = await abandon(path, journal).catch((error): ILeftOver[] => {
      return journal.state === 'staging' ? [] : journal.changes.map((change) => ({ path: change.path, error }));
    });
    throw left.length > 0 ? new RollbackError(left, cause, retryAdvice(path)) : cause;
  } finally {
    await owner.release();
  }
}

async function abandon(path: string, journal: IJournal): Promise<ILeftOver[]> {
  if (journal.state === 'committed') inDoubt.add(journal.id);
  return settle(path, await withdrawCommit(path, journal));
}

/** A failed write of "committed" may have reached the disk. That is taken back first, so that an undo can be resumed. */
export async function withdrawCommit(path: string, journal: IJournal): Promise<IJournal> {
  if (!inDoubt.has(journal.id)) return journal;
  const withdrawn: IJournal = { ...journal, state: 'applying' };
  await writeJournal(path, withdrawn);
  inDoubt.delete(journal.id);
  return withdrawn;
}

/** Writes the new entry beside its path, and gives the old one a second name. The path itself is not touched. */
async function stage(work: IWork): Promise<void> {
  const { before, after, staged } = work;
  if (after.kind === 'link') await fs.symlink(after.target, staged);
  else if (after.kind !== 'file') return;
  else if (after.untouched && (await linkTo(after, staged))) await syncExisting(staged);
  else await writeNewFile(staged, after.recipe);
  work.change.placed = fingerprint(await fs.lstat(staged, { bigint: true }));
  work.isKept = await linkTo(before, work.kept);
}

async function linkTo(entry: TEntry, name: string): Promise<boolean> {
  if (entry.kind !== 'file' || !entry.recipe.base) return false;
  // In a folder such as /tmp, a link to another user's file could not be removed again.
  const user = process.geteuid?.();
  if (user && user !== entry.recipe.owner?.uid) return false;
  try {
    await fs.link(entry.recipe.base, name);
    return true;
  } catch (error) {
    if (CANNOT_LINK.has(errorCode(error) ?? '')) return false;
    throw error;
  }
}

async function apply({ path, change, after, staged, kept, isKept }: IWork): Promise<void> {
  if (change.existed && !isKept) await nodeLowLevel.renameFile(path, kept);
  if (after.kind !== 'missing') await nodeLowLevel.renameFile(staged, path);
}

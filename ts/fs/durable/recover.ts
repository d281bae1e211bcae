import fs from 'node:fs/promises';
import { join } from 'node:path';
import { ignoreMissing } from '../error-code.js';
import { RollbackError } from '../transactions/index.js';
import { retryAdvice, withdrawCommit } from './commit.js';
import { type IJournal, type IJournalName, journalPath, parseJournalName, readJournal } from './journal.js';
import { unusableDirectory } from './journal-directory.js';
import { removeIfThere } from './new-file.js';
import { askOwner, becomeOwner, socketPath } from './owner.js';
import { isReachable, settle } from './settle.js';

const SOCKET_NAME = /^([0-9a-f]{20})\.sock$/;
/** A socket exists for an instant before it answers, so a silent one without a journal is left for this long. */
const SOCKET_GRACE_MS = 60_000;

/** Settles every transaction in the folder whose owner is gone, the latest first. Any number may run at once. */
export async function recover(directory: string): Promise<void> {
  const handled = new Set<string>();
  for (let isCurrent = false; !isCurrent; ) {
    const names = await fs
      .readdir(directory)
      .catch(ignoreMissing)
      .catch((error) => Promise.reject(unusableDirectory(directory, error)));
    isCurrent = true;
    for (const name of names?.sort().reverse() ?? []) {
      const journal = parseJournalName(name);
      if (!journal) await sweepSocket(directory, name);
      else if (journal.role === 'tmp') await sweepUnfinished(directory, journal);
      else if (!handled.has(journal.id)) {
        isCurrent = await recoverOne(directory, journal);
        if (!isCurrent) break;
        handled.add(journal.id);
      }
    }
  }
}

/** False if someone else got to the journal first, so that the folder must be read again. */
async function recoverOne(directory: string, name: IJournalName): Promise<boolean> {
  // Going on while another process is still undoing would show this one a half-done transaction.
  const status = await askOwner(directory, name.owner, name.role === 'recovering');
  if (status !== 'gone') return status === 'alive';
  const found = journalPath(directory, name);
  const journal = await readJournal(found).catch(ignoreMissing);
  if (!journal) return isStillThere(found);
  if (!(await reachesAny(journal))) return true;
  const owner = await becomeOwner(directory).catch((error) => Promise.reject(unusableDirectory(directory, error)));
  try {
    const path = journalPath(directory, { id: name.id, owner: owner.id, role: 'recovering' });
    // Of several processes, one wins this rename.
    if (!(await fs.rename(found, path).then(() => true, ignoreMissing))) return false;
    await removeIfThere(socketPath(directory, name.owner));
    const current = await withdrawCommit(path, journal);
    const left = await settle(path, current);
    // In any other state the user's files are right, and only working files are left over.
    if (left.length > 0 && current.state === 'applying') throw new RollbackError(left, undefined, retryAdvice(path));
    return true;
  } finally {
    await owner.release();
  }
}

/** Tells a journal that has gone since the listing from a dangling link, which would be listed for ever. */
async function isStillThere(path: string): Promise<boolean> {
  return (await fs.lstat(path).catch(ignoreMissing)) !== undefined;
}

async function reachesAny(journal: IJournal): Promise<boolean> {
  for (const change of journal.changes) if (await isReachable(journal, change).catch(() => true)) return true;
  return journal.changes.length === 0;
}

async function sweepUnfinished(directory: string, name: IJournalName): Promise<void> {
  if ((await askOwner(directory, name.owner)) !== 'gone') return;
  await removeIfThere(journalPath(directory, name));
  await removeIfThere(socketPath(directory, name.owner));
}

async function sweepSocket(directory: string, name: string): Promise<void> {
  const owner = SOCKET_NAME.exec(name)?.[1];
  const stats = owner && (await fs.lstat(join(directory, name)).catch(ignoreMissing));
  if (!stats || Date.now() - stats.mtimeMs < SOCKET_GRACE_MS) return;
  if ((await askOwner(directory, owner)) === 'gone') await removeIfThere(join(directory, name));
}

import { mkdirSync, rmSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Context } from '../context.js';
import { keyringOf } from '../transfer/index.js';
import type { Plan } from './carry-out.js';
import { flushFolders, markUnflushed, pruneParents, removeUnchanged } from './change-folder.js';
import { decide } from './decide.js';
import { deleteObjects } from './delete-objects.js';
import { confirmOverwrites, deleteUnchanged } from './delete-unchanged.js';
import type { Entry, FolderPair, FolderStep } from './folder-pair.js';
import { receiveFile } from './receive-file.js';
import { aboutPath, eachBySize, isDeletion, runSteps } from './run-steps.js';
import { sendFile } from './send-file.js';
import type { SyncOptions } from './sync-options.js';

/** Compares the entries, and gives the steps that make the sides agree with the means to take them. */
export async function folderPlan(
  context: Context,
  pair: FolderPair,
  entries: Entry[],
  options: SyncOptions,
  saveState: () => void,
): Promise<Plan<FolderStep>> {
  const save = (): void => {
    flushFolders(pair);
    saveState();
  };
  const steps: FolderStep[] = [];
  let unchanged = 0;
  const compare = async (entry: Entry): Promise<void> => {
    const action = await decide(pair, entry).catch((error: unknown) => {
      throw aboutPath(error, entry.path);
    });
    const sized = action === 'upload' || action === 'delete-local' ? entry.local : entry.remote;
    const { id, path, key, local, remote } = entry;
    // Spelled out, so that all the steps of a large tree share one compact shape.
    if (action) steps.push({ id, path, key, local, remote, action, size: sized?.size ?? 0 });
    else unchanged++;
  };
  await eachBySize(context, entries, ({ local, remote }) => (local && remote?.size) ?? 0, compare);
  const uploads = steps.some(({ action }) => action === 'upload' || action === 'conflict');
  if (uploads && pair.encrypts && !options.dryRun) await (await keyringOf(pair.context)).writingKey();

  return {
    steps,
    unchanged,
    begin() {
      begin(pair, options.delete ? steps : steps.filter((step) => !isDeletion(step)));
      if (steps.length > 0) save();
    },
    async transfer(transfers, done) {
      await runSteps(context, transfers, save, async (step, onProgress) => {
        if (step.action === 'upload') await sendFile(pair, step, onProgress);
        else await keep(pair, step, await receiveFile(pair, step, onProgress));
        done.push(step);
      });
      const replaced = done.filter(({ action, remote }) => action === 'upload' && remote);
      if (pair.direction === 'both') await confirmOverwrites(context, pair, replaced);
    },
    async remove(deletions, done) {
      const finish = (step: FolderStep): void => {
        pair.state.files.delete(step.id);
        done.push(step);
      };
      const inFolder = deletions.filter(({ local }) => local);
      await context.each(inFolder, (step) => deleteFile(pair, step).then(() => finish(step)));
      const inStore = deletions.filter(({ remote }) => remote);
      const remove = pair.direction === 'both' ? deleteUnchanged : deleteObjects<FolderStep>;
      for (const step of await remove(context, pair, inStore)) finish(step);
    },
    end: save,
  };
}

function begin({ root, scan, state, direction }: FolderPair, steps: FolderStep[]): void {
  if (direction !== 'up') {
    mkdirSync(root, { recursive: true });
    for (const path of scan.litter) rmSync(join(root, path), { force: true });
  }
  const { ino, birthtimeMs, ctimeMs } = statSync(root);
  state.folder = { inode: ino, born: birthtimeMs === ctimeMs ? state.folder?.born : birthtimeMs };
  for (const { id, action } of steps) {
    const record = state.files.get(id);
    if (record) record.doubt = action === 'upload' || action === 'delete-remote' ? 'remote' : 'local';
  }
}

async function deleteFile(pair: FolderPair, step: FolderStep): Promise<void> {
  if (pair.direction === 'both' && step.local) await keep(pair, step, await removeUnchanged(pair, step.local));
  else rmSync(join(pair.root, step.path), { force: true });
  pruneParents(pair, step.path);
}

/** A version that was moved aside goes to the store in the same run, so that every machine gets both. */
async function keep(pair: FolderPair, step: FolderStep, path: string | undefined): Promise<void> {
  if (path === undefined) return;
  step.action = 'conflict';
  step.keptAs = path;
  markUnflushed(pair, path);
  const key = step.key.slice(0, step.key.lastIndexOf('/') + 1) + posix.basename(path);
  await sendFile(pair, { id: path.normalize(), path, key });
}

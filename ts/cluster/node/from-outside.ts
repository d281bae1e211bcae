import { closeSync } from 'node:fs';
import { rm, rmdir } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { ClusterError, codeOf } from '../cluster-error.js';
import { isPresent, storeOf } from '../folder/drive-folder.js';
import { lockFolder } from '../folder/lock-folder.js';
import { type NodeRecord, RECORD_FILE, readNodeRecord } from '../folder/node-record.js';
import { control } from './control.js';
import { OWN_ENTRIES } from './prepare-folder.js';

const SECONDS_TO_END = 30;

export async function nodeIn(directory: string): Promise<NodeRecord> {
  const record = await readNodeRecord(directory);
  if (record) return record;
  const help = 'Name its folder with --dir, or start one with "s3cli cluster up"';
  throw new ClusterError('NoCluster', `There is no cluster node in ${directory}`, help);
}

/** Stops the node in a folder, whichever process runs it. False if none did. */
export function stopNode(directory: string): Promise<boolean> {
  return whileStopped(directory, async (wasRunning) => wasRunning);
}

/** The folders that hold a node's backing files, and those of its drives that cannot be found now. */
export function storesOf(directory: string, { drives }: NodeRecord): { present: string[]; missing: string[] } {
  const paths = (isThere: boolean): string[] =>
    drives.filter((drive) => isPresent(directory, drive) === isThere).map((drive) => storeOf(directory, drive));
  return { present: paths(true), missing: paths(false) };
}

/** Stops the node and deletes its data. It deletes only what a node makes, and the record last, so it can be run again. */
export function destroyNode(directory: string): Promise<void> {
  return whileStopped(directory, async () => {
    const record = await nodeIn(directory);
    for (const store of storesOf(directory, record).present) {
      await rm(join(store, 'block'), { force: true });
      await rm(store, { recursive: true });
    }
    const own = [...OWN_ENTRIES, RECORD_FILE].flatMap((name) => [`${name}.part`, name]);
    for (const name of own) await rm(join(directory, name), { recursive: true, force: true });
    const inside = record.drives.filter(({ path }) => !isAbsolute(path)).map(({ path }) => path);
    // These go only if nothing of the user's is in them.
    for (const name of [...inside, 'drives', '.']) await rmdir(join(directory, name)).catch(() => {});
  });
}

/** Every daemon holds the folder's lock, so having it proves that none is left. */
async function whileStopped<T>(directory: string, work: (wasRunning: boolean) => Promise<T>): Promise<T> {
  let wasRunning = false;
  for (let second = 0; second < SECONDS_TO_END; second++) {
    // A node that is only just starting has no socket yet.
    await control(directory, ['stop']).then(
      () => (wasRunning = true),
      (error: unknown) => {
        if (codeOf(error) !== 'NodeStopped') throw error;
      },
    );
    const lock = await lockFolder(directory, 1);
    if (lock !== undefined) return work(wasRunning).finally(() => closeSync(lock));
  }
  const help = 'A daemon may be stuck on a failed disk; "fuser" on the folder names it';
  throw new ClusterError('NodeRunning', `A process still holds ${directory} after ${SECONDS_TO_END} s`, help);
}

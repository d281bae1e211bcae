import { closeSync } from 'node:fs';
import { realpath, rm, rmdir } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import { ClusterError, codeOf } from '../cluster-error.js';
import { isPresent, markerOf, storeOf } from '../folder/drive-folder.js';
import { lockFolder } from '../folder/lock-folder.js';
import { type NodeRecord, OWN_ENTRIES, RECORD_FILE, readNodeRecord } from '../folder/node-record.js';
import { control } from './control.js';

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
export async function destroyNode(directory: string): Promise<void> {
  await assertNotCopy(directory, await nodeIn(directory));
  // It fails where the node is down or has no majority, and then "forget" on another node does the same.
  await control(directory, ['resign'], AbortSignal.timeout(SECONDS_TO_END * 1000)).catch(() => {});
  await whileStopped(directory, async () => {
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

/** A backup of a node's folder names the same drives as the node. */
async function assertNotCopy(directory: string, { drives, key }: NodeRecord): Promise<void> {
  const self = await realpath(directory);
  for (const drive of drives.filter(({ path }) => isAbsolute(path))) {
    const { folder = self } = markerOf(directory, drive) ?? {};
    if (folder === self || (await readNodeRecord(folder))?.key !== key) continue;
    const problem = `The folder ${directory} is a copy of the node in ${folder}, and names that node's drives`;
    throw new ClusterError('InvalidConfig', problem, 'Delete the copy as you would any folder');
  }
}

/** Every daemon holds the folder's lock, so having it proves that none is left. */
async function whileStopped<T>(directory: string, work: (wasRunning: boolean) => Promise<T>): Promise<T> {
  let wasRunning = false;
  const deadline = AbortSignal.timeout(SECONDS_TO_END * 1000);
  while (!deadline.aborted) {
    // A node that is only just starting has no socket yet.
    await control(directory, ['stop'], deadline).then(
      () => (wasRunning = true),
      (error: unknown) => {
        if (codeOf(error) !== 'NodeStopped' && !deadline.aborted) throw error;
      },
    );
    const lock = await lockFolder(directory, 1);
    if (lock !== undefined) return work(wasRunning).finally(() => closeSync(lock));
  }
  const help = 'A daemon may be stuck on a failed disk; "fuser" on the folder names it';
  throw new ClusterError('NodeRunning', `A process still holds ${directory} after ${SECONDS_TO_END} s`, help);
}

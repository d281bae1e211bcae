import { type ObjectStore, StorageError } from '../../storage/index.js';
import type { Place } from '../fast/index.js';
import type { DeleteMode } from './delete-mode.js';
import { ignoring } from './failures.js';
import { inBatches } from './in-batches.js';
import { assertUnlocked } from './locks.js';
import { moveObject } from './move-object.js';
import { quotePath, TRASH } from './paths.js';
import { isSidecarKey, readSidecar, subjectOf } from './sidecar.js';
import { trashObject } from './trash-entries.js';

/** Deletes every key under the folder's. If a file there is locked, it deletes nothing. */
export async function deleteFolder(folder: Place, mode: DeleteMode): Promise<void> {
  const { store } = folder;
  const keys = await unlockedKeys(store, folder.key);
  if (mode === 'permanent') {
    // Files go first, so that one which cannot be deleted keeps its metadata.
    for (const group of filesThenSidecars(keys)) await deleteAll(store, group);
    return;
  }
  const live = keys.filter((key) => !key.startsWith(TRASH));
  const isEmptyMarker = async (key: string): Promise<boolean> =>
    key.endsWith('/') && (await store.head(key)).size === 0;
  await eachFile(store, live, async (key) =>
    (await isEmptyMarker(key)) ? store.delete(key) : trashObject({ ...folder, key }),
  );
}

/** Moves every key under the folder's to `to`. If a file is locked or a destination is taken, it moves nothing. */
export async function moveFolder(folder: Place, to: string): Promise<void> {
  const { store, key: from } = folder;
  if (from === to) return;
  if (to.startsWith(from)) {
    throw new StorageError('InvalidArgument', `The directory ${quotePath(from)} cannot be moved into itself.`);
  }
  const keys = await unlockedKeys(store, from);
  const target = (key: string): string => to + key.slice(from.length);
  const targets = new Set(keys.map(target));
  for await (const { key } of store.iterate({ prefix: to })) {
    if (targets.has(key) && !key.endsWith('/')) {
      throw new StorageError('PreconditionFailed', `${quotePath(key)} is in the way. Nothing was moved.`, { key });
    }
  }
  await eachFile(store, keys, (key) =>
    target(key) === ''
      ? store.delete(key)
      : moveObject({ ...folder, key }, { ...folder, key: target(key) }, { overwrite: key.endsWith('/') }),
  );
}

async function unlockedKeys(store: ObjectStore, prefix: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of store.iterate({ prefix })) keys.push(key);
  await inBatches(keys.filter(isSidecarKey), (key) => assertUnlocked(store, key));
  return keys;
}

function filesThenSidecars(keys: string[]): [string[], string[]] {
  return [keys.filter((key) => !isSidecarKey(key)), keys.filter(isSidecarKey)];
}

/**
 * `work` takes a sidecar along with its file. What is still there afterwards only had a sidecar's name, or belongs to
 * a file that was written meanwhile and stays with it.
 */
async function eachFile(store: ObjectStore, keys: string[], work: (key: string) => Promise<unknown>): Promise<void> {
  const [files, sidecars] = filesThenSidecars(keys);
  await inBatches(files, (key) => work(key).catch(ignoring('NotFound')));
  const isInUse = async (subject: string): Promise<boolean> =>
    (await readSidecar(store, subject)).etag !== undefined && store.exists(subject);
  await inBatches(sidecars, async (key) => (await store.exists(key)) && !(await isInUse(subjectOf(key))) && work(key));
}

async function deleteAll(store: ObjectStore, keys: string[]): Promise<void> {
  const { failed } = await store.deleteMany(keys);
  if (failed.length === 0) return;
  const [{ key, error }] = failed;
  const message = `Could not delete ${failed.length} of ${keys.length} objects. The first is ${quotePath(key)}: ${error.message}`;
  throw new StorageError(error.code, message, { key, cause: error });
}

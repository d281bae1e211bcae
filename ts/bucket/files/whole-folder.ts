import { type ObjectStore, StorageError } from '../../storage/index.js';
import type { DeleteMode } from './delete-mode.js';
import { ignoring } from './failures.js';
import { inBatches } from './in-batches.js';
import { assertUnlocked } from './locks.js';
import { moveObject } from './move-object.js';
import { quotePath, TRASH } from './paths.js';
import { isSidecarKey } from './sidecar.js';
import { trashObject } from './trash-entries.js';

/** Deletes every key under `prefix`. If a file there is locked, it deletes nothing. */
export async function deleteFolder(store: ObjectStore, prefix: string, mode: DeleteMode): Promise<void> {
  const keys = await unlockedKeys(store, prefix);
  if (mode === 'permanent') {
    // Files go first, so that one which cannot be deleted keeps its metadata.
    for (const group of filesThenSidecars(keys)) await deleteAll(store, group);
    return;
  }
  const live = keys.filter((key) => !key.startsWith(TRASH));
  const isEmptyMarker = async (key: string): Promise<boolean> =>
    key.endsWith('/') && (await store.head(key)).size === 0;
  await eachFile(store, live, async (key) =>
    (await isEmptyMarker(key)) ? store.delete(key) : trashObject(store, key),
  );
}

/** Moves every key under `from` to `to`. If a file is locked or a destination is taken, it moves nothing. */
export async function moveFolder(store: ObjectStore, from: string, to: string): Promise<void> {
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
      : moveObject({ store, key }, { store, key: target(key) }, { overwrite: key.endsWith('/') }),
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

/** `work` takes a sidecar along with its file. What is still there afterwards only had a sidecar's name. */
async function eachFile(store: ObjectStore, keys: string[], work: (key: string) => Promise<unknown>): Promise<void> {
  const [files, sidecars] = filesThenSidecars(keys);
  await inBatches(files, (key) => work(key).catch(ignoring('NotFound')));
  await inBatches(sidecars, async (key) => (await store.exists(key)) && work(key));
}

async function deleteAll(store: ObjectStore, keys: string[]): Promise<void> {
  const { failed } = await store.deleteMany(keys);
  if (failed.length === 0) return;
  const [{ key, error }] = failed;
  const message = `Could not delete ${failed.length} of ${keys.length} objects. The first is ${quotePath(key)}: ${error.message}`;
  throw new StorageError(error.code, message, { key, cause: error });
}

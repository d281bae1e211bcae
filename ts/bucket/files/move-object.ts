import { copyObject, type Place } from '../fast/index.js';
import { fileNotFound } from './failures.js';
import { assertUnlocked, type Caller, checkLock } from './locks.js';
import { deleteUnchanged, removeSidecar } from './remove-object.js';
import { type Fields, inTurn, isSidecarKey, mergeSidecar, readSidecar, type Sidecar, sidecarKey } from './sidecar.js';

export interface MoveOptions {
  overwrite?: boolean;
  caller?: Caller;
  /** Changes the metadata on its way. */
  edit?(fields: Fields): Fields;
}

/** What a copy was made from. */
interface Copied {
  etag: string | undefined;
  sidecar: Sidecar;
}

const unedited = (fields: Fields): Fields => fields;

/**
 * Moves an object with its metadata, unless either end is locked. The source goes last, so a failure can leave both
 * ends but never neither. Two places are the same only if their `store` is one object.
 */
export async function moveObject(from: Place, to: Place, options: MoveOptions = {}): Promise<void> {
  const { caller, overwrite, edit = unedited } = options;
  if (from.store === to.store && from.key === to.key) {
    if (!(await from.store.exists(from.key))) throw fileNotFound(from.key);
    return;
  }
  const [sidecar, replaced] = await Promise.all([readUnlocked(from, caller), readUnlocked(to, caller)]);
  const fields = edit(sidecar.fields);
  if (replaced.obstacle && Object.keys(fields).length > 0) throw replaced.obstacle;
  const etag = await copyObject(from, to, { overwrite });
  if (from.store === to.store && to.key === sidecarKey(from.key)) {
    // What has the name of the source's sidecar is now the copy.
    await deleteUnchanged(from.store, from.key, etag);
    return;
  }
  const isSettled =
    sidecar.etag === undefined
      ? replaced.etag === undefined || (await deleteUnchanged(to.store, sidecarKey(to.key), replaced.etag))
      : replaced.obstacle !== undefined;
  if (!isSettled) await mergeSidecar(to.store, to.key, replaced.fields, fields, replaced);
  await inTurn(from.store, from.key, () => finishMove(from, to, { etag, sidecar }, options));
}

/**
 * Deletes a source that has been copied with its metadata. A copy can take long, so metadata that changed meanwhile
 * follows it, a new lock is `Locked`, and new contents stay where they are. Call it in the source's turn.
 */
export async function finishMove(from: Place, to: Place, copied: Copied, options: MoveOptions): Promise<void> {
  const { caller, edit = unedited } = options;
  let carried = edit(copied.sidecar.fields);
  const carry = async (latest: Fields): Promise<void> => {
    const fields = edit(latest);
    if (Object.keys({ ...carried, ...fields }).length > 0) await mergeSidecar(to.store, to.key, carried, fields);
    carried = fields;
  };
  const latest = await readUnlocked(from, caller);
  if (latest.etag !== undefined && latest.etag !== copied.sidecar.etag) await carry(latest.fields);
  if (await deleteUnchanged(from.store, from.key, copied.etag))
    await removeSidecar(from.store, from.key, latest, carry);
}

/** The sidecar of a place that the caller may change. */
export async function readUnlocked({ store, key }: Place, caller?: Caller): Promise<Sidecar> {
  if (isSidecarKey(key)) await assertUnlocked(store, key, caller);
  const sidecar = await readSidecar(store, key);
  checkLock(key, sidecar.fields, caller);
  return sidecar;
}

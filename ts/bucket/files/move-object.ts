import type { ObjectStore } from '../../storage/index.js';
import { fileNotFound, hasCode, pathTaken } from './failures.js';
import { assertUnlocked, type Caller, checkLock } from './locks.js';
import { type Fields, inTurn, isSidecarKey, readSidecar, type Sidecar, sidecarKey, writeSidecar } from './sidecar.js';

export interface Place {
  store: ObjectStore;
  key: string;
}

export interface MoveOptions {
  overwrite?: boolean;
  caller?: Caller;
  /** Copies the object's bytes and attributes, and minds `overwrite`. Needed between two stores. */
  copy?(): Promise<unknown>;
  /** Changes the metadata on its way. */
  edit?(fields: Fields): Fields;
}

/**
 * Moves an object with its metadata, unless either end is locked. The source goes last, so a failure can leave both
 * ends but never neither. Two places are the same only if their `store` is one object.
 */
export async function moveObject(from: Place, to: Place, options: MoveOptions = {}): Promise<void> {
  const { caller, edit = (fields: Fields): Fields => fields } = options;
  if (from.store === to.store && from.key === to.key) {
    if (!(await from.store.exists(from.key))) throw fileNotFound(from.key);
    return;
  }
  const [source, replaced] = await Promise.all([readUnlocked(from, caller), readUnlocked(to, caller)]);
  if (replaced.obstacle && Object.keys(edit(source.fields)).length > 0) throw replaced.obstacle;
  await (options.copy?.() ?? copyWithin(from.store, from.key, to.key, options.overwrite));
  await inTurn(from.store, from.key, async () => {
    // A copy can take long, and the metadata may have changed meanwhile.
    const latest = source.etag === undefined ? source : await readSidecar(from.store, from.key);
    const carried = latest.etag === undefined ? source : latest;
    if (carried.etag !== undefined && !replaced.obstacle) await writeSidecar(to.store, to.key, edit(carried.fields));
    else if (replaced.etag !== undefined) await to.store.delete(sidecarKey(to.key));
    await from.store.delete(from.key);
    if (latest.etag !== undefined && !(from.store === to.store && to.key === sidecarKey(from.key))) {
      await from.store.delete(sidecarKey(from.key));
    }
  });
}

/** The sidecar of a place that the caller may change. */
export async function readUnlocked({ store, key }: Place, caller?: Caller): Promise<Sidecar> {
  if (isSidecarKey(key)) await assertUnlocked(store, key, caller);
  const sidecar = await readSidecar(store, key);
  checkLock(key, sidecar.fields, caller);
  return sidecar;
}

async function copyWithin(store: ObjectStore, from: string, to: string, overwrite = false): Promise<void> {
  const isConditional = !overwrite && store.capabilities.conditionalWrites;
  if (!overwrite && !isConditional && (await store.exists(to))) throw pathTaken(to);
  try {
    await store.copy(from, to, isConditional ? { ifNoneMatch: '*' } : undefined);
  } catch (error) {
    throw hasCode(error, 'PreconditionFailed') ? pathTaken(to, error) : error;
  }
}

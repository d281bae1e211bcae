import type { ObjectStore } from '../../storage/index.js';
import { hasCode, ignoring } from './failures.js';
import { type Caller, checkLock } from './locks.js';
import { type Fields, inTurn, readSidecar, type Sidecar, sidecarKey, subjectOf } from './sidecar.js';

/** Deletes an object and its metadata, unless it is locked. A missing one counts as deleted. */
export function removeObject(store: ObjectStore, key: string, caller?: Caller): Promise<void> {
  const subject = subjectOf(key);
  return inTurn(store, subject, async () => {
    const sidecar = await readSidecar(store, subject);
    checkLock(subject, sidecar.fields, caller);
    await store.delete(key);
    if (subject === key) await removeSidecar(store, key, sidecar);
  });
}

/** For a file that has just been deleted. A late change goes to `save` first, unless a new file at the key owns it. */
export async function removeSidecar(
  store: ObjectStore,
  key: string,
  seen: Sidecar,
  save?: (fields: Fields) => Promise<void>,
): Promise<void> {
  if (seen.etag === undefined || (await deleteUnchanged(store, sidecarKey(key), seen.etag))) return;
  const latest = await readSidecar(store, key);
  if (latest.etag === undefined || latest.etag === seen.etag || (await store.exists(key))) return;
  await save?.(latest.fields);
  await removeSidecar(store, key, latest, save);
}

/** False if the object has another etag by now, and so stays. Without conditional deletes, any version goes. */
export async function deleteUnchanged(store: ObjectStore, key: string, etag: string | undefined): Promise<boolean> {
  const condition = etag && store.capabilities.conditionalDeletes ? { ifMatch: etag } : undefined;
  try {
    await store.delete(key, condition);
    return true;
  } catch (error) {
    if (hasCode(error, 'PreconditionFailed')) return false;
    if (!condition || !hasCode(error, 'Unsupported')) throw error;
  }
  // An endpoint without a preset is only assumed to take the condition.
  const current = await store.head(key).catch(ignoring('NotFound'));
  return current === undefined || (current.etag === etag && deleteUnchanged(store, key, undefined));
}

import type { ObjectStore } from '../../storage/index.js';
import { type Caller, checkLock } from './locks.js';
import { inTurn, readSidecar, sidecarKey, subjectOf } from './sidecar.js';

/** Deletes an object and its metadata, unless it is locked. A missing one counts as deleted. */
export function removeObject(store: ObjectStore, key: string, caller?: Caller): Promise<void> {
  const subject = subjectOf(key);
  return inTurn(store, subject, async () => {
    const { fields, etag } = await readSidecar(store, subject);
    checkLock(subject, fields, caller);
    await store.delete(key);
    if (etag !== undefined && subject === key) await store.delete(sidecarKey(key));
  });
}

import { type ObjectStore, StorageError } from '../../storage/index.js';
import { quotePath } from './paths.js';
import { type Fields, readSidecar, subjectOf, updateSidecar } from './sidecar.js';

const VERSION = 1;
const LATEST_TIME = 8.64e15;

/** Ours, beside the published `lock` and `lockExpires`. */
interface LockOwner {
  version: number;
  id: string;
  /** The published package keeps this record when it locks anew, so it counts only while this equals `lockExpires`. */
  expires: number;
}

/** Whoever makes a call: a `File`. One that has never locked has no id. */
export interface Caller {
  id?: string;
}

const callers = new WeakMap<object, Caller>();

export function callerOf(file: object): Caller {
  const caller = callers.get(file) ?? {};
  callers.set(file, caller);
  return caller;
}

/** Lets `deputy` pass the locks of `file`. */
export function actFor(file: object, deputy: object): void {
  callers.set(deputy, callerOf(file));
}

export function isLocked(fields: Fields): boolean {
  return Boolean(fields.lock) && Number(fields.lockExpires) > Date.now();
}

export function withoutLock({ lock: _lock, lockExpires: _expires, lockOwner: _owner, ...rest }: Fields): Fields {
  return rest;
}

/** Throws `Locked` if the fields hold a live lock that is not the caller's. */
export function checkLock(key: string, fields: Fields, caller?: Caller): void {
  if (!isLocked(fields)) return;
  const owner = fields.lockOwner as Partial<LockOwner> | undefined;
  if (caller?.id && owner?.version === VERSION && owner.id === caller.id && owner.expires === fields.lockExpires)
    return;
  const until = new Date(Math.min(Number(fields.lockExpires), LATEST_TIME)).toISOString();
  const advice = 'Use the File object that locked it, wait, or call unlock({ force: true }).';
  throw new StorageError('Locked', `${quotePath(key)} is locked until ${until}. ${advice}`, { key });
}

/** Call before replacing an object. It costs one read. A file's lock also covers its sidecar. */
export async function assertUnlocked(store: ObjectStore, key: string, caller?: Caller): Promise<void> {
  const subject = subjectOf(key);
  checkLock(subject, (await readSidecar(store, subject)).fields, caller);
}

/** Takes a free or expired lock, or renews the caller's own. `expiry` is asked just before each try. */
export function takeLock(
  store: ObjectStore,
  key: string,
  caller: Caller,
  lock: string,
  expiry: () => number,
): Promise<void> {
  caller.id ??= crypto.randomUUID();
  const { id } = caller;
  return updateSidecar(store, key, ({ fields }) => {
    checkLock(key, fields, caller);
    const expires = expiry();
    return { ...fields, lock, lockExpires: expires, lockOwner: { version: VERSION, id, expires } satisfies LockOwner };
  });
}

export function releaseLock(store: ObjectStore, key: string, caller: Caller, force: boolean): Promise<void> {
  return updateSidecar(store, key, ({ fields }) => {
    if (!force) checkLock(key, fields, caller);
    return 'lock' in fields ? withoutLock(fields) : undefined;
  });
}

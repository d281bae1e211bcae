import { posix } from 'node:path';
import type { ObjectStore } from '../../storage/index.js';
import type { Place } from '../fast/index.js';
import { hasCode, ignoring } from './failures.js';
import { type Caller, withoutLock } from './locks.js';
import { finishMove, readUnlocked } from './move-object.js';
import { TRASH } from './paths.js';
import { type Fields, inTurn, isSidecarKey, readSidecar, sidecarKey, writeSidecar } from './sidecar.js';

/** The published package's record of a deletion, in the field `custom_recycle`. */
interface Deletion {
  deletedAt: number;
  originalPath: string;
}

export interface TrashEntry extends Deletion {
  key: string;
}

function deletionIn(fields: Fields): Deletion | undefined {
  const { deletedAt, originalPath } = (fields.custom_recycle ?? {}) as Partial<Deletion>;
  return typeof originalPath === 'string' ? { originalPath, deletedAt: Number(deletedAt) || 0 } : undefined;
}

export function withoutDeletion({ custom_recycle: _deletion, ...rest }: Fields): Fields {
  return rest;
}

export function publishedName(path: string): string {
  return Buffer.from(path).toString('base64');
}

/** Base64 can hold `//`, which the published package collapses. */
function publishedKey(path: string): string {
  return posix.join(TRASH, publishedName(path));
}

/** Starts the names of our own format, version 1. Base64 has no dot, so they never meet the published ones. */
async function ownPrefix(path: string): Promise<string> {
  const { createHash } = await import('node:crypto');
  return `${TRASH}v1.${createHash('sha256').update(path).digest('hex').slice(0, 32)}.`;
}

async function ownKey({ originalPath, deletedAt }: Deletion): Promise<string> {
  return `${await ownPrefix(originalPath)}${deletedAt}.${crypto.randomUUID().slice(0, 8)}`;
}

/**
 * Moves a file to the trash and returns its key there. The entry's sidecar is written first and claims the name, so
 * the bytes can be copied inside the service, and no entry is ever without its original path.
 */
export function trashObject(from: Place, caller?: Caller): Promise<string> {
  const { store, key } = from;
  return inTurn(store, key, async () => {
    const sidecar = await readUnlocked(from, caller);
    if (key.startsWith(TRASH)) return key;
    const deletion: Deletion = { deletedAt: deletionTime(key), originalPath: key };
    const edit = (fields: Fields): Fields => ({ ...withoutLock(fields), custom_recycle: deletion });
    const entry = await claimEntry(store, deletion, edit(sidecar.fields));
    const { sourceEtag: etag } = await store.copy(key, entry).catch(async (error: unknown) => {
      // After `Unavailable` the copy may exist. Otherwise the claim is given back, if that can be done.
      if (!hasCode(error, 'Unavailable')) await store.delete(sidecarKey(entry)).catch(() => undefined);
      throw error;
    });
    await finishMove(from, { ...from, key: entry }, { etag, sidecar }, { caller, edit });
    return entry;
  });
}

/** Takes the published package's name if it is free and the provider can hold it, and otherwise one of our own. */
async function claimEntry(store: ObjectStore, deletion: Deletion, fields: Fields): Promise<string> {
  const claim = (entry: string): Promise<string> =>
    writeSidecar(store, entry, fields, { fields: {} }).then(() => entry);
  const published = publishedKey(deletion.originalPath);
  try {
    if (!(await store.exists(published))) return await claim(published);
  } catch (error) {
    if (!hasCode(error, 'PreconditionFailed', 'InvalidKey')) throw error;
  }
  return claim(await ownKey(deletion));
}

const recentTimes = new Map<string, number>();
let latestTime = 0;

/** Now, but later than this process's last deletion of the path, so that two in one millisecond keep their order. */
function deletionTime(path: string): number {
  const now = Date.now();
  if (now > latestTime) recentTimes.clear();
  const time = Math.max(now, (recentTimes.get(path) ?? 0) + 1);
  recentTimes.set(path, time);
  latestTime = Math.max(latestTime, time);
  return time;
}

/** The keys that may hold deletions of `path`, or every entry's key. */
export async function trashKeys(store: ObjectStore, path?: string): Promise<string[]> {
  const keys: string[] = [];
  if (path && (await store.exists(publishedKey(path)).catch(ignoring('InvalidKey')))) keys.push(publishedKey(path));
  for await (const { key } of store.iterate({ prefix: path ? await ownPrefix(path) : TRASH })) {
    if (!isSidecarKey(key)) keys.push(key);
  }
  return keys;
}

/** Undefined for an object that was put into the trash folder without a record. */
export async function readTrashEntry(store: ObjectStore, key: string): Promise<TrashEntry | undefined> {
  const deletion = deletionIn((await readSidecar(store, key)).fields);
  return deletion && { key, ...deletion };
}

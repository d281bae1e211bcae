import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type ObjectStore, StorageError } from '../../storage/index.js';
import { fileNotFound, hasCode } from './failures.js';
import { parseJson, toJson } from './json.js';
import { folderPrefix, quotePath, TRASH } from './paths.js';

const SUFFIX = '.metadata';
const MAX_BYTES = 16 * 1024 ** 2;
const MAX_ATTEMPTS = 200;
const MAX_PAUSE_MS = 250;

export type Fields = Record<string, unknown>;

/** What is stored at `<key>.metadata`. */
export interface Sidecar {
  /** Empty unless `etag` is set. */
  fields: Fields;
  /** Set when the file has metadata. */
  etag?: string;
  /** Why the file cannot have any: the name is impossible, or holds something else, which is then left alone. */
  obstacle?: StorageError;
}

export function sidecarKey(key: string): string {
  return key + SUFFIX;
}

export function isSidecarKey(key: string): boolean {
  return key.endsWith(SUFFIX);
}

/** The file that a sidecar describes. Any other key is its own subject. */
export function subjectOf(key: string): string {
  return isSidecarKey(key) ? key.slice(0, -SUFFIX.length) : key;
}

export async function readSidecar(store: ObjectStore, key: string): Promise<Sidecar> {
  const name = sidecarKey(key);
  const blocked = (reason: string): Sidecar => {
    const message = `${quotePath(key)} cannot have metadata: ${reason}`;
    return { fields: {}, obstacle: new StorageError('InvalidKey', message, { key }) };
  };
  if (isSidecarKey(key)) return blocked('metadata files cannot have metadata.');
  // `a/.metadata` is a file in `a/`. Only the trash has files whose names, being base64, can end with a slash.
  if (key === folderPrefix(key) && !key.startsWith(TRASH)) return blocked('it names a directory.');
  try {
    const object = await store.get(name);
    if (object.size > MAX_BYTES) {
      await object.cancel();
      return blocked(`${quotePath(name)} is over 16 MiB. Move or delete it.`);
    }
    const fields: unknown = parseJson(name, await object.bytes());
    if (typeof fields === 'object' && fields && !Array.isArray(fields)) {
      return { fields: fields as Fields, etag: object.etag };
    }
  } catch (error) {
    if (hasCode(error, 'NotFound')) return { fields: {} };
    if (hasCode(error, 'InvalidKey')) return blocked(error.message);
    if (!(error instanceof SyntaxError)) throw error;
  }
  return blocked(`${quotePath(name)} is not a JSON object. Repair, move or delete it.`);
}

/** Writes only over `seen`, where the provider can tell. */
export async function writeSidecar(store: ObjectStore, key: string, fields: Fields, seen: Sidecar): Promise<void> {
  const json = toJson(key, fields);
  if (Buffer.byteLength(json) > MAX_BYTES) {
    const message = `The metadata of ${quotePath(key)} would be over 16 MiB. Store large values as files.`;
    throw new StorageError('InvalidArgument', message, { key });
  }
  const condition = seen.etag === undefined ? { ifNoneMatch: '*' as const } : { ifMatch: seen.etag };
  await store.put(sidecarKey(key), json, store.capabilities.conditionalWrites ? condition : undefined);
}

/** Undefined writes nothing. */
type Change = (sidecar: Sidecar) => Fields | undefined;

/** Reads, changes and writes, starting again whenever a rival wrote in between. A missing file is given no sidecar. */
export function updateSidecar(store: ObjectStore, key: string, change: Change): Promise<void> {
  return inTurn(store, key, () => rewriteSidecar(store, key, change));
}

/**
 * Turns `base` into `fields`, but keeps each field that someone else has changed since `base`. It takes no turn, as
 * two moves in opposite directions would each wait for the other's. `seen` spares the first read.
 */
export function mergeSidecar(
  store: ObjectStore,
  key: string,
  base: Fields,
  fields: Fields,
  seen?: Sidecar,
): Promise<void> {
  const merge: Change = ({ fields: current }) => {
    const changed = Object.keys({ ...base, ...current }).filter(
      (name) => !isDeepStrictEqual(base[name], current[name]),
    );
    return { ...fields, ...Object.fromEntries(changed.map((name) => [name, current[name]])) };
  };
  return rewriteSidecar(store, key, merge, seen);
}

async function rewriteSidecar(store: ObjectStore, key: string, change: Change, first?: Sidecar): Promise<void> {
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const seen = (attempt === 1 && first) || (await readSidecar(store, key));
    if (seen.obstacle) throw seen.obstacle;
    const fields = change(seen);
    if (!fields) return;
    if (seen !== first && seen.etag === undefined && !(await store.exists(key))) throw fileNotFound(key);
    try {
      return await writeSidecar(store, key, fields, seen);
    } catch (error) {
      if (!hasCode(error, 'PreconditionFailed')) throw error;
    }
    await sleep(Math.random() * Math.min(2 ** attempt, MAX_PAUSE_MS));
  }
  const message = `Others changed the metadata of ${quotePath(key)} during each of ${MAX_ATTEMPTS} tries. Try again.`;
  throw new StorageError('Unavailable', message, { key });
}

const queues = new WeakMap<ObjectStore, Map<string, Promise<void>>>();

/** Work on one file or its sidecar through one store takes turns. That saves retries, and needs no conditional writes. */
export function inTurn<T>(store: ObjectStore, key: string, work: () => Promise<T>): Promise<T> {
  const queue = queues.get(store) ?? new Map<string, Promise<void>>();
  queues.set(store, queue);
  const result = queue.get(key)?.then(work) ?? work();
  const leave = (): void => {
    if (queue.get(key) === settled) queue.delete(key);
  };
  const settled = result.then(leave, leave);
  queue.set(key, settled);
  return result;
}

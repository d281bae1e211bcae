import { setTimeout as sleep } from 'node:timers/promises';
import type { ObjectStore, PutOptions, StoredObject } from '../../storage/index.js';
import { hasCode, inTurn } from '../files/index.js';
import { Refusal } from './file-error.js';
import { attributesOfNew } from './files.js';
import { type KeyTree, unlessAbsent } from './key-tree.js';

const ATTEMPTS = 100;
const LONGEST_PAUSE_MS = 250;
/** A longer file passes through as a stream. */
const WHOLE_BYTES = 4 * 1024 * 1024;

/**
 * Rewrites the object with `bytes` at its end, and starts again if another writer came between. Appends to one key take
 * turns, since each would otherwise make all the others start again.
 */
export function appendFile(tree: KeyTree, path: string, bytes: Buffer): Promise<void> {
  return inTurn(tree.store, tree.fileKeyOf(path), () => appendUntilDone(tree, path, bytes));
}

async function appendUntilDone(tree: KeyTree, path: string, bytes: Buffer): Promise<void> {
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      return await appendOnce(tree, path, bytes);
    } catch (error) {
      const cause = hasCode(error, 'SourceFailed') ? error.cause : error;
      if (!hasCode(cause, 'PreconditionFailed')) throw error;
    }
    await sleep(Math.random() * Math.min(2 ** attempt, LONGEST_PAUSE_MS));
  }
  throw new Refusal('EBUSY', `Others changed the file during each of ${ATTEMPTS} tries, so nothing was appended.`);
}

async function appendOnce(tree: KeyTree, path: string, bytes: Buffer): Promise<void> {
  const { store } = tree;
  const key = tree.fileKeyOf(path);
  const { conditionalWrites } = store.capabilities;
  const old = await store.get(key).catch(unlessAbsent);
  if (!old) {
    const [attributes] = await Promise.all([attributesOfNew(tree, path), tree.placeForFile(path)]);
    await store.put(key, bytes, { ...attributes, ifNoneMatch: conditionalWrites ? '*' : undefined });
    return;
  }
  try {
    if (bytes.length === 0) return;
    await tree.checkUnlocked(key);
    const body = old.size > WHOLE_BYTES ? joined(old, bytes) : Buffer.concat([await old.bytes(), bytes]);
    const ifMatch = conditionalWrites ? old.etag : undefined;
    await store.put(key, body, { ...attributesOf(store, old), size: old.size + bytes.length, ifMatch });
  } finally {
    await old.cancel();
  }
}

async function* joined(old: StoredObject, bytes: Buffer): AsyncGenerator<Uint8Array> {
  yield* old;
  yield bytes;
}

function attributesOf({ capabilities }: ObjectStore, old: StoredObject): PutOptions {
  const { contentType, contentEncoding, contentDisposition, contentLanguage, cacheControl } = old;
  const headers = { contentType, contentEncoding, contentDisposition, contentLanguage, cacheControl };
  return {
    ...(capabilities.contentHeaders && headers),
    ...(capabilities.metadata && { metadata: old.metadata }),
    ...(capabilities.storageClass && { storageClass: old.storageClass }),
    ...(capabilities.expiry && { expiresInDays: old.expiresInDays }),
  };
}

import { createHash } from 'node:crypto';
import { chmodSync, closeSync, fdatasync, lstatSync, openSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { ListedObject } from '../../storage/index.js';
import { codeOf } from '../cli-error.js';
import { renamePatiently } from '../rename-patiently.js';
import { inLargeTurn, openObject, partialBeside } from '../transfer/index.js';
import {
  assertFree,
  makeParents,
  markUnflushed,
  moveAside,
  publish,
  removeIfEmpty,
  removeUnchanged,
} from './change-folder.js';
import type { FolderPair, FolderStep } from './folder-pair.js';
import { stampOf } from './local-file.js';
import { changedMeanwhile } from './sync-errors.js';

interface Fetched {
  object: ListedObject;
  hash: string;
}

/** Downloads an entry's object and records it. If the file that had its name is kept, this gives the path that it has now. */
export async function receiveFile(
  pair: FolderPair,
  step: FolderStep,
  onProgress?: (done: number) => void,
): Promise<string | undefined> {
  const { context, root } = pair;
  const { id, path, local } = step;
  const location = join(root, path);
  makeParents(pair, step);
  if (!local) {
    if (pair.scan.folders.has(path) && removeIfEmpty(location)) pair.scan.folders.delete(path);
    assertFree(pair, step);
  }
  const partial = partialBeside(location);
  const fetch = (): Promise<Fetched> => fetchInto(partial, pair, step, onProgress);
  try {
    const isLarge = step.size > (await context.settings()).partSize;
    const { object, hash } = await (isLarge ? inLargeTurn(context, fetch) : fetch());
    const kept = await putInPlace(pair, step, partial, object.lastModified);
    markUnflushed(pair, path);
    const stamp = stampOf(lstatSync(location));
    pair.state.files.set(id, { stamp, settled: false, hash, etag: object.etag });
    return kept;
  } catch (error) {
    rmSync(partial, { force: true });
    throw ['NotFound', 'PreconditionFailed', 'ObjectChanged'].includes(codeOf(error) ?? '')
      ? changedMeanwhile(path)
      : error;
  }
}

/** Only the flush goes to the thread pool. Without it, a file that a power cut emptied would pass for an edit. */
async function fetchInto(
  partial: string,
  { context, store }: FolderPair,
  { key, size, local, remote }: FolderStep,
  onProgress?: (done: number) => void,
): Promise<Fetched> {
  const hash = createHash('sha256');
  const ifMatch = (store.capabilities.conditionalReads && remote?.etag) || undefined;
  // The file that this replaces may be private.
  const fd = openSync(partial, 'wx', local ? 0o600 : 0o666);
  try {
    const { info, content, close } = await openObject(context, key, { ifMatch, size, onProgress });
    try {
      for await (const chunk of content) {
        hash.update(chunk);
        writeFileSync(fd, chunk);
      }
    } finally {
      await close();
    }
    await promisify(fdatasync)(fd);
    return { object: remote && ifMatch ? remote : info, hash: hash.digest('base64url') };
  } finally {
    closeSync(fd);
  }
}

async function putInPlace(
  pair: FolderPair,
  step: FolderStep,
  partial: string,
  modified: Date,
): Promise<string | undefined> {
  const { local, path } = step;
  const location = join(pair.root, path);
  // At the last moment, since other downloads sweep away a partial file that looks old.
  const dated = (): string => {
    utimesSync(partial, new Date(), modified);
    return partial;
  };
  const takeName = (): void => publish(pair, dated(), step);
  if (!local) return void takeName();
  const existing = lstatSync(location, { throwIfNoEntry: false });
  if (!existing?.isFile()) throw changedMeanwhile(path);
  // A private file stays private, and a script stays one.
  chmodSync(partial, existing.mode & 0o777);
  if (pair.direction !== 'both') return void renamePatiently(dated(), location);
  if (step.action !== 'conflict') return removeUnchanged(pair, local, takeName);
  const kept = moveAside(pair, path);
  takeName();
  return kept;
}

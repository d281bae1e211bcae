import { randomUUID } from 'node:crypto';
import { chmodSync, lstatSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join, posix } from 'node:path';
import { codeOf } from '../cli-error.js';
import { downloadFile } from '../transfer/index.js';
import { assertFree, makeParents, moveAside, publish, removeIfEmpty, removeUnchanged } from './change-folder.js';
import type { FolderPair, FolderStep } from './folder-pair.js';
import { readLocal, stampOf } from './local-file.js';
import { changedMeanwhile } from './sync-errors.js';

/** Downloads an entry's object and records it. If the file that had its name is kept, this gives the path that it has now. */
export async function receiveFile(
  pair: FolderPair,
  step: FolderStep,
  onProgress?: (done: number) => void,
): Promise<string | undefined> {
  const { context, root } = pair;
  const { id, key, path, local, remote } = step;
  const location = join(root, path);
  makeParents(pair, step);
  if (!local) {
    if (pair.scan.folders.has(path) && removeIfEmpty(location)) pair.scan.folders.delete(path);
    assertFree(pair, step);
  }
  const target = { root, path: posix.join(posix.dirname(path), `.s3cli-${randomUUID()}.part`) };
  const partial = join(root, target.path);
  try {
    const { object } = await downloadFile(context, key, target, { size: remote?.size, onProgress });
    const { hash } = (await readLocal(partial, path, context.io.signal)).file;
    const kept = await putInPlace(pair, step, partial, object.lastModified);
    const stamp = stampOf(lstatSync(location));
    pair.state.files.set(id, { stamp, settled: false, hash, etag: object.etag });
    return kept;
  } catch (error) {
    throw codeOf(error) === 'NotFound' ? changedMeanwhile(path) : error;
  } finally {
    rmSync(partial, { force: true });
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
  if (pair.direction !== 'both') return void renameSync(dated(), location);
  if (step.action !== 'conflict') return removeUnchanged(pair, local, takeName);
  const kept = moveAside(pair, path);
  takeName();
  return kept;
}

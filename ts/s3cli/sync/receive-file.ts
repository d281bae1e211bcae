import { createHash, randomUUID } from 'node:crypto';
import {
  chmodSync,
  closeSync,
  fdatasync,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { promisify } from 'node:util';
import type { ListedObject } from '../../storage/index.js';
import { codeOf } from '../cli-error.js';
import type { Context } from '../context.js';
import { downloadFile, readObject } from '../transfer/index.js';
import { assertFree, makeParents, moveAside, publish, removeIfEmpty, removeUnchanged } from './change-folder.js';
import type { FolderPair, FolderStep } from './folder-pair.js';
import { readLocal, stampOf } from './local-file.js';
import { changedMeanwhile } from './sync-errors.js';

const SMALL_BYTES = 1024 * 1024;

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
  const { id, path, local, remote } = step;
  const location = join(root, path);
  makeParents(pair, step);
  if (!local) {
    if (pair.scan.folders.has(path) && removeIfEmpty(location)) pair.scan.folders.delete(path);
    assertFree(pair, step);
  }
  const partialPath = posix.join(posix.dirname(path), `.s3cli-${randomUUID()}.part`);
  const partial = join(root, partialPath);
  try {
    const { object, hash } =
      remote && remote.size <= SMALL_BYTES && pair.store.capabilities.conditionalReads
        ? await fetchSmall(context, remote, partial)
        : await fetchLarge(pair, step, partialPath, onProgress);
    const kept = await putInPlace(pair, step, partial, object.lastModified);
    const stamp = stampOf(lstatSync(location));
    pair.state.files.set(id, { stamp, settled: false, hash, etag: object.etag });
    return kept;
  } catch (error) {
    rmSync(partial, { force: true });
    throw ['NotFound', 'PreconditionFailed'].includes(codeOf(error) ?? '') ? changedMeanwhile(path) : error;
  }
}

/** Only the flush goes to the thread pool. Without it, a file that a power cut emptied would pass for an edit. */
async function fetchSmall(context: Context, object: ListedObject, partial: string): Promise<Fetched> {
  const hash = createHash('sha256');
  const fd = openSync(partial, 'wx');
  try {
    for await (const chunk of readObject(context, object.key, { ifMatch: object.etag, size: object.size })) {
      hash.update(chunk);
      writeFileSync(fd, chunk);
    }
    await promisify(fdatasync)(fd);
  } finally {
    closeSync(fd);
  }
  return { object, hash: hash.digest('base64url') };
}

async function fetchLarge(
  { context, root }: FolderPair,
  { key, path, remote }: FolderStep,
  partialPath: string,
  onProgress?: (done: number) => void,
): Promise<Fetched> {
  const saved = await downloadFile(context, key, { root, path: partialPath }, { size: remote?.size, onProgress });
  const file = await open(saved.path, 'r+');
  await file.datasync().finally(() => file.close());
  return { object: saved.object, hash: (await readLocal(saved.path, path, context.io.signal)).file.hash };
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

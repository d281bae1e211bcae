import { posix } from 'node:path';
import type { ObjectAttributes, StoredObject } from '../../storage/index.js';
import { hasCode } from '../files/index.js';
import { isBelow } from './bucket-path.js';
import { Refusal } from './file-error.js';
import { moveFolder } from './folders.js';
import { type KeyTree, unlessAbsent } from './key-tree.js';

export async function openFile(tree: KeyTree, path: string): Promise<StoredObject> {
  const object = await tree.store.get(tree.fileKeyOf(path)).catch(unlessAbsent);
  if (!object) throw await tree.whyNoFile(path);
  return object;
}

/** The type goes by the extension, so that a browser can show a file that the bucket serves. */
export async function attributesOfNew({ store }: KeyTree, path: string): Promise<ObjectAttributes> {
  const extension = posix.extname(path);
  if (!extension || !store.capabilities.contentHeaders) return {};
  const { lookup } = await import('mrmime');
  const contentType: unknown = lookup(extension);
  return typeof contentType === 'string' ? { contentType } : {};
}

export async function deleteFile(tree: KeyTree, path: string): Promise<void> {
  const key = tree.fileKeyOf(path);
  const [file] = await Promise.all([tree.file(path), tree.checkUnlocked(key)]);
  if (!file) throw await tree.whyNoFile(path);
  await tree.store.delete(key);
  await tree.keepParentOf(path);
}

export async function copyFile(tree: KeyTree, from: string, to: string, overwrite: boolean): Promise<void> {
  if (!(await tryOnFile(tree, 'copy', from, to, overwrite))) throw await tree.whyNoFile(from);
}

/** As `rename` does, this moves a folder too. */
export async function moveEntry(tree: KeyTree, from: string, to: string, overwrite: boolean): Promise<void> {
  if (from !== '/') await tree.checkUnlocked(tree.keyOf(from));
  const isMoved = await tryOnFile(tree, 'move', from, to, overwrite).catch((error: unknown) => {
    const isOntoAncestor = error instanceof Refusal && error.code === 'EISDIR' && isBelow(from, to);
    throw isOntoAncestor ? new Refusal('ENOTEMPTY') : error;
  });
  if (!isMoved) {
    if (await tree.isFolder(from)) return moveFolder(tree, from, to, overwrite);
    // Linux finds both folders before it looks for the source.
    throw await tree.whyMissing((await tree.isFolder(posix.dirname(from))) ? to : from);
  }
  if (!isBelow(to, posix.dirname(from))) await tree.keepParentOf(from);
}

/** False if no file is at `from`, which counts before anything that is wrong with `to`. */
async function tryOnFile(
  tree: KeyTree,
  action: 'copy' | 'move',
  from: string,
  to: string,
  overwrite: boolean,
): Promise<boolean> {
  if (from === '/') return false;
  const { store } = tree;
  const source = tree.fileKeyOf(from);
  try {
    const [target, isTaken] = await Promise.all([tree.placeForFile(to), !overwrite && tree.file(to)]);
    if (isTaken) throw new Refusal('EEXIST');
    await store[action](source, target, !overwrite && store.capabilities.conditionalWrites ? { ifNoneMatch: '*' } : {});
    return true;
  } catch (error) {
    if (hasCode(error, 'NotFound')) return false;
    if (hasCode(error, 'PreconditionFailed')) throw new Refusal('EEXIST');
    if ((error instanceof Refusal || hasCode(error, 'InvalidKey')) && !(await tree.file(from))) return false;
    throw !overwrite && error instanceof Refusal && error.code === 'EISDIR' ? new Refusal('EEXIST') : error;
  }
}

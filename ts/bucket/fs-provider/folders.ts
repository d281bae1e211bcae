import { deleteUnchanged, inBatches } from '../files/index.js';
import { isBelow, isMarker, isName } from './bucket-path.js';
import { Refusal } from './file-error.js';
import type { KeyTree } from './key-tree.js';

export async function createFolder(tree: KeyTree, path: string, recursive: boolean): Promise<void> {
  if (await tree.isFolder(path)) {
    if (recursive) return;
    throw new Refusal('EEXIST');
  }
  const [file] = await Promise.all([tree.file(path), tree.checkParent(path, !recursive)]);
  if (file) throw new Refusal('EEXIST');
  await tree.mark(path, !recursive);
}

/** A key that no path can name stays: no listing showed it, so a caller who copied the folder first has no copy. */
export async function deleteFolder(tree: KeyTree, path: string, recursive: boolean): Promise<void> {
  const prefix = tree.stemOf(path);
  if (recursive) await tree.checkUnlockedBelow(path);
  let exists = path === '/';
  let spared: string | undefined;
  for await (const { objects } of tree.store.pages({ prefix, limit: recursive ? undefined : 3 })) {
    const doomed: string[] = [];
    for (const { key } of objects) {
      exists = true;
      const below = key.slice(prefix.length);
      if (!recursive && !isMarker(below)) throw new Refusal('ENOTEMPTY');
      if (!hasPath(below)) spared ??= key;
      else doomed.push(key);
    }
    await deleteKeys(tree, doomed);
  }
  if (spared !== undefined) {
    throw new Refusal('ENOTEMPTY', `No path names the key ${JSON.stringify(spared)}. Delete it through the store.`);
  }
  if (exists) return tree.keepParentOf(path);
  const missing = await tree.whyNoFolder(path);
  if (missing.code !== 'ENOENT') throw missing;
}

/**
 * Makes the checks of `rename`. Nothing is deleted until all is copied, and then only what was copied: with
 * `conditionalDeletes`, a file that was rewritten meanwhile stays.
 */
export async function moveFolder(tree: KeyTree, from: string, to: string, overwrite: boolean): Promise<void> {
  const [file, isFolder] = await Promise.all([
    tree.file(to),
    tree.isFolder(to),
    tree.checkParent(to, tree.isStrict || isBelow(to, from)),
  ]);
  if ((file || isFolder) && !overwrite) throw new Refusal('EEXIST');
  if (from === to) return;
  if (isBelow(to, from)) throw new Refusal('EINVAL');
  if (isBelow(from, to)) throw new Refusal('ENOTEMPTY');
  if (file) throw new Refusal('ENOTDIR');
  if (isFolder && (await tree.hasEntries(to))) throw new Refusal('ENOTEMPTY');
  await tree.checkUnlockedBelow(from);
  const [source, target] = [tree.stemOf(from), tree.stemOf(to)];
  const keys: string[] = [];
  for await (const { key } of tree.store.iterate({ prefix: source })) keys.push(key);
  // Some gateways resolve dots in a key, which could then land outside the prefix.
  const stray = keys.find((key) => !hasPath(key.slice(source.length)));
  if (stray !== undefined) {
    throw new Refusal('EINVAL', `No path names the key ${JSON.stringify(stray)}. Move it through the store.`);
  }
  const { store } = tree;
  const copied = await inBatches(keys, async (key) => {
    const { sourceEtag } = await store.copy(key, target + key.slice(source.length));
    return { key, sourceEtag };
  });
  if (!store.capabilities.conditionalDeletes) await deleteKeys(tree, keys);
  else await inBatches(copied, ({ key, sourceEtag }) => deleteUnchanged(store, key, sourceEtag));
  await tree.keepParentOf(from);
}

function hasPath(relativeKey: string): boolean {
  return relativeKey.split('/').every((name, at, names) => isName(name) || (at === names.length - 1 && isMarker(name)));
}

async function deleteKeys({ store }: KeyTree, keys: string[]): Promise<void> {
  const [failure] = (await store.deleteMany(keys)).failed;
  if (failure) throw failure.error;
}

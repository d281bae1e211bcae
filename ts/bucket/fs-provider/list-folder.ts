import { posix } from 'node:path';
import { entryFilter, type IDirectoryEntry, type IListOptions } from '../../fs/index.js';
import type { ListedObject } from '../../storage/index.js';
import { isName } from './bucket-path.js';
import { fileStats, folderStats, type KeyTree } from './key-tree.js';

/** One request for each 1,000 entries, whatever the depth and with the stats. A folder comes before what it holds. */
export async function listFolder(tree: KeyTree, path: string, options: IListOptions = {}): Promise<IDirectoryEntry[]> {
  const { recursive, includeStats } = options;
  const accepts = entryFilter(options.filter);
  const prefix = tree.stemOf(path);
  const delimiter = !recursive && tree.store.capabilities.delimiter ? '/' : undefined;
  const entries: IDirectoryEntry[] = [];
  const folders = new Set<string>();
  let exists = path === '/';

  function add(key: string, object?: ListedObject): void {
    exists = true;
    const names = key.slice(prefix.length).split('/');
    let at = path === '/' ? '' : path;
    for (const [depth, name] of names.entries()) {
      if (!isName(name) || (depth > 0 && !recursive)) return;
      at += `/${name}`;
      const file = depth === names.length - 1 ? object : undefined;
      if (!file && folders.has(at)) continue;
      if (!file) folders.add(at);
      const entry: IDirectoryEntry = { name, path: at, isFile: !!file, isDirectory: !file, isSymbolicLink: false };
      if (includeStats) entry.stats = file ? fileStats(file) : folderStats();
      if (accepts(entry)) entries.push(entry);
    }
  }

  for await (const page of tree.store.pages({ prefix, delimiter })) {
    for (const object of page.objects) add(object.key, object);
    for (const folder of page.prefixes) add(folder);
  }
  if (!exists) throw await tree.whyNoFolder(path);
  return inTreeOrder(entries);
}

/** Key order puts `a.txt` before `a/`. With the lowest character for the slash, each folder's names are in order. */
function inTreeOrder(entries: IDirectoryEntry[]): IDirectoryEntry[] {
  return entries
    .map((entry) => ({ entry, rank: Buffer.from(entry.path.replaceAll(posix.sep, '\0')) }))
    .sort((a, b) => Buffer.compare(a.rank, b.rank))
    .map(({ entry }) => entry);
}

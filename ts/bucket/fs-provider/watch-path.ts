import { posix } from 'node:path';
import {
  type IWatcherHandle,
  type IWatchOptions,
  type TWatchCallback,
  type TWatchEventType,
  WatchListener,
  warnOfWatchFailure,
} from '../../fs/index.js';
import { BucketWatcher, type IStorageChangeEvent } from '../watch/index.js';
import { isBelow, isName } from './bucket-path.js';
import { fileStats, type KeyTree } from './key-tree.js';

const TYPES: Record<IStorageChangeEvent['type'], TWatchEventType> = { add: 'add', modify: 'change', delete: 'delete' };

/** Reports the files at or below a path by comparing listings, so it also sees what other processes do. */
export async function watchPath(
  tree: KeyTree,
  path: string,
  callback: TWatchCallback,
  options: IWatchOptions & { pollIntervalMs: number },
): Promise<IWatcherHandle> {
  if (tree.isStrict) await tree.stats(path, 'folder');
  const { store } = tree;
  const listener = new WatchListener(callback, options);
  // What is not a folder yet may become a file or a folder, and the bare key covers both.
  const prefix = (await tree.isFolder(path)) ? tree.stemOf(path) : tree.keyOf(path);
  const watcher = new BucketWatcher({ name: store.name, store }, { prefix, pollIntervalMs: options.pollIntervalMs });
  watcher.on('error', (error: unknown) => warnOfWatchFailure(path, error));
  watcher.on('change', ({ type, key, size = 0, lastModified }: IStorageChangeEvent) => {
    const relative = key.slice(tree.prefix.length);
    const at = `/${relative}`;
    const isWatched = at === path || (options.recursive ? isBelow(at, path) : posix.dirname(at) === path);
    if (!isWatched || !relative.split('/').every(isName)) return;
    const stats = lastModified && fileStats({ size, lastModified });
    void listener.notify({ type: TYPES[type], path: at, timestamp: new Date(), ...(stats && { stats }) });
  });
  await watcher.start();
  return {
    stop() {
      listener.stop();
      return watcher.stop();
    },
  };
}

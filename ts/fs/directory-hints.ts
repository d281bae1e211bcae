import { basename, join, resolve } from 'node:path';
import { watch } from 'chokidar';

export interface IDirectoryHints {
  /** Resolves once changes are noticed, and rejects if they cannot be. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/**
 * Calls `onHint` with each path in one directory that may have changed, or with the directory if it cannot tell which.
 *
 * Chokidar's own events drop a second change within 50 ms, so its raw ones are used. There is one instance for each
 * directory because only 'ready' says when a watch is in place: a recursive instance misses what is put into a new
 * directory between its reading and its watching it.
 */
export function directoryHints(
  directory: string,
  onHint: (path: string) => void,
  onError: (error: unknown) => void,
): IDirectoryHints {
  const watcher = watch([], {
    depth: 0,
    atomic: false,
    followSymlinks: false,
    ignoreInitial: true,
    // The system tells a directory's watcher about its files. Only polling needs a watcher for each.
    ignored: (path): boolean => !watcher.options.usePolling && resolve(path) !== directory,
  });
  watcher.on('all', (_type, path) => onHint(resolve(path)));
  watcher.on('raw', (_type, name) => {
    if (watcher.options.usePolling) return onHint(name);
    if (name) onHint(join(directory, name));
    // An event about the directory itself carries its name, or on Windows its path.
    if (!name || basename(name) === basename(directory)) onHint(directory);
  });
  const ready = new Promise<void>((resolve, reject) => {
    let report: (error: unknown) => void = reject;
    watcher.on('error', (error) => report(error));
    watcher.once('ready', () => {
      report = onError;
      resolve();
    });
  });
  watcher.add(directory);
  return { ready, close: () => watcher.close() };
}

import { type FSWatcher, watch } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { errorCode, ignoreMissing } from './error-code.js';

export interface IDirectoryHints {
  /** Resolves once changes are noticed, and rejects if they cannot be. */
  ready: Promise<void>;
  close(): Promise<void>;
}

type TListen = (
  directory: string,
  onHint: (path: string) => void,
  onError: (error: unknown) => void,
) => IDirectoryHints;

/** Calls `onHint` with each path in one directory that may have changed, or with the directory if it cannot tell which. */
export const directoryHints: TListen = (...args) =>
  /^(|0|false)$/i.test(process.env.CHOKIDAR_USEPOLLING ?? '') ? fromSystem(...args) : byPolling(...args);

/**
 * Not through chokidar, whose watchers of one path share a system watch: while one holds a directory that has been
 * replaced, the next hears nothing from the new one.
 */
const fromSystem: TListen = (directory, onHint, onError) => {
  let watcher: FSWatcher | undefined;
  const start = async (): Promise<void> => {
    watcher = watch(directory, (_type, name) => {
      if (name) onHint(join(directory, name));
      // An event about the directory itself carries its name, or on Windows its path.
      if (!name || basename(name) === basename(directory)) onHint(directory);
      // Windows may tell of a deleted entry by its 8.3 name, such as LONGFI~1.TXT.
      else if (process.platform === 'win32' && /~\d/.test(name)) onHint(directory);
    });
    // EPERM is how Windows says that the directory has been deleted.
    watcher.on('error', (error) => (errorCode(error) === 'EPERM' ? onHint(directory) : onError(error)));
  };
  return {
    ready: start().catch((error) => ignoreMissing(error) ?? onHint(directory)),
    close: async () => watcher?.close(),
  };
};

const byPolling: TListen = (directory, onHint, onError) => {
  const started = import('chokidar').then((chokidar) => {
    const watcher = chokidar.watch(directory, { depth: 0, atomic: false, followSymlinks: false, ignoreInitial: true });
    watcher.on('all', (_type, path) => onHint(resolve(path)));
    // Chokidar's own events drop a second change within 50 ms.
    watcher.on('raw', (_type, path) => onHint(path));
    const ready = new Promise<void>((resolve, reject) => {
      let report: (error: unknown) => void = reject;
      watcher.on('error', (error) => report(error));
      watcher.once('ready', () => {
        report = onError;
        resolve();
      });
    });
    return { watcher, ready };
  });
  return { ready: started.then(({ ready }) => ready), close: () => started.then(({ watcher }) => watcher.close()) };
};

import type { IWatcherHandle, TWatchCallback } from './provider.js';
import type { IWatchOptions, TWatchEventType } from './types.js';
import { WatchListener } from './watch-listener.js';

export async function watchOnDisk(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle> {
  const { watch } = await import('chokidar');
  const listener = new WatchListener(callback, options);
  const watcher = watch(path, { ignoreInitial: true, depth: options?.recursive ? undefined : 0 });
  const on = (type: TWatchEventType) => (at: string) => listener.notify({ type, path: at, timestamp: new Date() });
  watcher.on('add', on('add')).on('change', on('change')).on('unlink', on('delete'));
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return {
    stop() {
      listener.stop();
      return watcher.close();
    },
  };
}

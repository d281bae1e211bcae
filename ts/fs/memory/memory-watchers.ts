import type { IWatcherHandle, TWatchCallback } from '../provider.js';
import type { IWatchOptions, TWatchEventType } from '../types.js';
import { WatchListener } from '../watch-listener.js';
import type { TMemoryEntry } from './entries.js';
import { isBelow, parentPath } from './memory-path.js';

interface IWatcher {
  path: string;
  recursive: boolean;
  listener: WatchListener;
}

/** Collects the changes of one operation and tells the watchers when it is whole, since a callback may use the tree. */
export class MemoryWatchers {
  readonly #watchers = new Set<IWatcher>();
  readonly #changes = new Map<string, { type: TWatchEventType; entry: TMemoryEntry }>();

  add(path: string, callback: TWatchCallback, options: IWatchOptions | undefined): IWatcherHandle {
    const watcher = { path, recursive: options?.recursive ?? false, listener: new WatchListener(callback, options) };
    this.#watchers.add(watcher);
    return {
      stop: async () => {
        watcher.listener.stop();
        this.#watchers.delete(watcher);
      },
    };
  }

  /** What is added and then filled is one 'add'. What is deleted and then added is one 'change'. */
  record(type: TWatchEventType, entry: TMemoryEntry): void {
    if (this.#watchers.size === 0) return;
    const earlier = this.#changes.get(entry.path)?.type;
    this.#changes.set(entry.path, { type: earlier === 'delete' ? 'change' : (earlier ?? type), entry });
  }

  /** Takes back what was recorded about an entry. */
  drop(entry: TMemoryEntry): void {
    this.#changes.delete(entry.path);
  }

  /** Resolves when the callbacks have finished. */
  announce(): Promise<void> | undefined {
    return this.#changes.size > 0 ? this.#deliver() : undefined;
  }

  async #deliver(): Promise<void> {
    const deliveries = [...this.#changes].flatMap(([path, { type, entry }]) =>
      [...this.#watchers]
        .filter((watcher) => covers(watcher, path))
        .map(({ listener }) => {
          const stats = type === 'delete' ? undefined : entry.stats();
          return { listener, event: { type, path, timestamp: new Date(), stats } };
        }),
    );
    this.#changes.clear();
    await Promise.all(deliveries.map(({ listener, event }) => listener.notify(event)));
  }
}

function covers(watcher: IWatcher, path: string): boolean {
  if (path === watcher.path) return true;
  return watcher.recursive ? isBelow(path, watcher.path) : parentPath(path) === watcher.path;
}

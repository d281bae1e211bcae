import type { ISmartFsProvider, IWatcherHandle, TWatchCallback } from '../provider.js';
import type { IWatchEvent, IWatchOptions, TWatchEventType } from '../types.js';
import { WatchListener } from '../watch-listener.js';
import { portableFilter } from './portable-filter.js';
import { requireCapability } from './refusal.js';

/** A running watch. It keeps the process alive until it is stopped. */
export class SmartFsActiveWatcher {
  constructor(private readonly handle: IWatcherHandle) {}

  /** No handler is called afterwards, not even for an event that `debounce` was holding back. */
  async stop(): Promise<void> {
    await this.handle.stop();
  }
}

/** Collects the options and handlers of a watch on a file or a directory. */
export class SmartFsWatcher {
  private readonly provider: ISmartFsProvider;
  private readonly path: string;
  private readonly settings: IWatchOptions = {};
  private readonly listeners: Record<TWatchEventType | 'all', TWatchCallback[]> = {
    add: [],
    change: [],
    delete: [],
    all: [],
  };

  constructor(provider: ISmartFsProvider, path: string) {
    this.provider = provider;
    this.path = provider.normalizePath(path);
    requireCapability(provider, 'supportsWatch', this.path);
  }

  recursive(): this {
    this.settings.recursive = true;
    return this;
  }

  /** Matched against the whole path of each event. */
  filter(filter: string | RegExp | ((path: string) => boolean)): this {
    this.settings.filter = portableFilter(filter, (path: string) => path);
    return this;
  }

  /** Of a burst of events of one type on one path, delivers only the last, `ms` after it. */
  debounce(ms: number): this {
    this.settings.debounce = ms;
    return this;
  }

  onChange(handler: TWatchCallback): this {
    this.listeners.change.push(handler);
    return this;
  }

  onAdd(handler: TWatchCallback): this {
    this.listeners.add.push(handler);
    return this;
  }

  onDelete(handler: TWatchCallback): this {
    this.listeners.delete.push(handler);
    return this;
  }

  /** Called for every event, after the handlers of its type. */
  onAll(handler: TWatchCallback): this {
    this.listeners.all.push(handler);
    return this;
  }

  /** Each call starts a watch of its own. */
  async start(): Promise<SmartFsActiveWatcher> {
    const { recursive, filter, debounce } = this.settings;
    let isStopped = false;
    const deliver = async (event: IWatchEvent): Promise<void> => {
      for (const handler of [...this.listeners[event.type], ...this.listeners.all]) {
        if (!isStopped) await handler(event);
      }
    };
    // Debounced here, since a provider written for the published package leaves that to its caller.
    const listener = new WatchListener(deliver, { debounce });
    const handle = await this.provider.watch(this.path, (event) => listener.notify(event), { recursive, filter });
    return new SmartFsActiveWatcher({
      stop: () => {
        isStopped = true;
        listener.stop();
        return handle.stop();
      },
    });
  }

  getPath(): string {
    return this.path;
  }
}

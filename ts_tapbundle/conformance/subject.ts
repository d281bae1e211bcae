import type { ISmartFsProvider } from '../../ts/fs/index.js';
import type { Faults } from '../../ts/server/index.js';
import { ObjectStore, type Provider, type ProviderPlugin, pluginToProvider } from '../../ts/storage/index.js';
import { FileSystemMount, type FileSystemTarget } from './file-system-mount.js';
import { watchCalls } from './watch-calls.js';

/** What `fixtures.s3Server()` gives. With another `store` that talks to that server, the faults hit that one. */
export interface ServerTarget {
  store: ObjectStore | Provider | ProviderPlugin;
  faults: Pick<Faults, 'add'>;
}

/** A server that nobody but the suite uses, so that its clock may be moved. */
export interface OwnServerTarget extends ServerTarget {
  skipAhead(milliseconds: number): Promise<unknown>;
}

export type Opened = ObjectStore | Provider | ProviderPlugin | ServerTarget | ISmartFsProvider | FileSystemTarget;

/** Gives what is to be tested. It is called once. */
export type OpenStore = () => Opened | Promise<Opened>;

export const DEFAULT_BUCKET_NAME = 'conformance';

/** Methods that a plugin has and a provider lacks. One is enough, so that a plugin is told which others it needs. */
const PLUGIN_METHODS = ['write', 'readBuffer', 'checkAuth'];

/** Whatever `open` gave, as a store and the means that some groups need besides. */
export class Subject {
  readonly store: ObjectStore;
  readonly plugin?: ProviderPlugin;
  readonly faults?: ServerTarget['faults'];
  readonly skipAhead?: OwnServerTarget['skipAhead'];
  readonly mount?: FileSystemMount;
  /** How many calls have reached a provider or plugin. */
  calls = 0;
  readonly #thrownByPlugin = new Set<unknown>();
  readonly #isBorrowed: boolean;

  constructor(opened: Opened | FileSystemMount, bucketName: string) {
    if (typeof opened !== 'object' || opened === null) {
      throw new TypeError(
        `Expected a store, a provider, a plugin, a SmartFs provider or an s3Server fixture, but got ${String(opened)}.`,
      );
    }
    const isServer = has(opened, 'faults') && has(opened, 'store');
    if (opened instanceof FileSystemMount) this.mount = opened;
    const inner = this.mount?.store ?? (isServer ? (opened as ServerTarget).store : opened);
    if (isServer) this.faults = (opened as ServerTarget).faults;
    if (isServer) this.skipAhead = (opened as Partial<OwnServerTarget>).skipAhead;
    // Not by instanceof: a store may come from another copy of this package.
    const isStore = has(inner, 'iterate') && has(inner, 'pages');
    this.#isBorrowed = isServer && isStore;
    if (isStore) this.store = inner as ObjectStore;
    else if (!has(inner, 'capabilities') && PLUGIN_METHODS.some((method) => has(inner, method))) {
      this.plugin = this.#watch(inner as ProviderPlugin);
      this.store = new ObjectStore(pluginToProvider(this.plugin, bucketName));
    } else this.store = new ObjectStore(this.#watch(inner as Provider));
  }

  /** Whether a failure of the store is an error that the plugin threw, as opposed to a wrong answer that it gave. */
  beganInPlugin(error: unknown): boolean {
    if (this.#thrownByPlugin.has(error)) return true;
    return error instanceof Error && error.cause !== undefined && this.#thrownByPlugin.has(error.cause);
  }

  /** A fixture's store is left to the fixture, since other tests may share it. */
  async close(): Promise<void> {
    if (!this.#isBorrowed) await this.store.close();
    await this.mount?.unmount();
  }

  #watch<T extends object>(target: T): T {
    const note = (error: unknown): void => void (this.plugin && this.#thrownByPlugin.add(error));
    return watchCalls(target, (_method, _args, call) => {
      this.calls++;
      try {
        const result = call();
        if (this.plugin && result instanceof Promise) result.catch(note);
        return result;
      } catch (error) {
        note(error);
        throw error;
      }
    });
  }
}

function has(value: object, member: string): boolean {
  return Reflect.get(value, member) !== undefined;
}

import type { ObjectStore } from '../storage/index.js';
import { explainError } from './explain-error.js';
import type { S3cliIo } from './io.js';
import { type Output, ReaderGone } from './output.js';
import { loadSettings, type SettingFlags } from './settings.js';
import { describeStore, storeConfig } from './store-config.js';

/** What a command works with during one run. */
export class Context {
  /** The highest exit code of the failures reported so far. */
  exitCode = 0;
  #store?: Promise<ObjectStore>;

  constructor(
    readonly io: S3cliIo,
    readonly output: Output,
    private readonly flags: () => SettingFlags,
  ) {}

  /** Opens the store on first use, so that help and usage errors load no storage code. */
  store(): Promise<ObjectStore> {
    this.#store ??= this.#open();
    return this.#store;
  }

  report(error: unknown): void {
    const explained = explainError(error);
    this.output.error(explained);
    this.exitCode = Math.max(this.exitCode, explained.exitCode);
  }

  /** Runs `work` on each item in turn and returns the results. An item that fails is reported; the rest still run. */
  async each<Item, Result>(items: readonly Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    for (const item of items) {
      try {
        results.push(await work(item));
      } catch (error) {
        if (error instanceof ReaderGone || this.io.signal?.aborted) throw error;
        this.report(error);
      }
    }
    return results;
  }

  async close(): Promise<void> {
    // A store that failed to open has been reported by the command that asked for it.
    const store = await this.#store?.catch(() => undefined);
    if (store !== this.io.store) await store?.close();
  }

  async #open(): Promise<ObjectStore> {
    if (this.io.store) return this.io.store;
    const config = storeConfig(await loadSettings(this.flags(), this.io), this.io);
    this.output.verbose(`Using ${describeStore(config)}`);
    const { openStore } = await import('../storage/index.js');
    return openStore(config);
  }
}

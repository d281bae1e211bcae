import type { CustomConfig, ObjectStore } from '../storage/index.js';
import { loadSettings, type Settings } from './config/index.js';
import { askToConfirm } from './confirm.js';
import { explainError } from './explain-error.js';
import type { GlobalFlags } from './global-flags.js';
import type { S3cliIo } from './io.js';
import { type Output, ReaderGone } from './output.js';
import type { ProgressOptions, ProgressReporter } from './progress/index.js';
import { describeStore, storeConfig } from './store-config.js';

/** What a command works with during one run. */
export class Context {
  /** The highest exit code of the failures reported so far. */
  exitCode = 0;
  /** The providers that plugins have added, by name. */
  readonly providers = new Map<string, (config: CustomConfig) => Promise<ObjectStore>>();
  #store?: Promise<ObjectStore>;
  #stopLogging?: () => void;
  #settings?: Promise<Settings>;

  constructor(
    readonly io: S3cliIo,
    readonly output: Output,
    readonly flags: () => GlobalFlags,
  ) {}

  /** Reads the settings on first use. From then on the output masks their secrets. */
  settings(): Promise<Settings> {
    this.#settings ??= this.#load();
    return this.#settings;
  }

  /** A bar on a terminal's stderr. Any number may be open at once. */
  progress(label: string, options?: ProgressOptions): ProgressReporter {
    return this.output.progress(label, options);
  }

  /** Unless `yes`, shows what is at stake and asks. Rejects on any answer but yes, and where there is no terminal. */
  async confirm(yes: boolean | undefined, lines: readonly string[], question: string): Promise<void> {
    if (!yes) await askToConfirm(this.io, this.output, lines, question);
  }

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

  /**
   * Runs `work` on each item, `width` at a time, and returns the results in the items' order. An item that fails is
   * reported; the rest still run. After Ctrl+C, or once stdout's reader has gone, it waits for those begun and rejects.
   */
  async each<Item, Result>(
    items: readonly Item[],
    work: (item: Item) => Promise<Result>,
    width: number | { width: number } = 1,
  ): Promise<Result[]> {
    const results: Result[][] = [];
    const stops: unknown[] = [];
    let next = 0;
    const worker = async (): Promise<void> => {
      while (next < items.length && stops.length === 0) {
        const at = next++;
        try {
          this.io.signal?.throwIfAborted();
          results[at] = [await work(items[at])];
        } catch (error) {
          if (error instanceof ReaderGone || this.io.signal?.aborted) stops.push(error);
          else this.report(error);
        }
      }
    };
    const workers = Math.min(items.length, Math.max(1, typeof width === 'number' ? width : width.width));
    await Promise.all(Array.from({ length: workers }, worker));
    if (stops.length > 0) throw stops[0];
    return results.flat();
  }

  async close(): Promise<void> {
    this.output.close();
    // A store that failed to open has been reported by the command that asked for it.
    const store = await this.#store?.catch(() => undefined);
    this.#stopLogging?.();
    if (store !== this.io.store) await store?.close();
  }

  async #load(): Promise<Settings> {
    const settings = await loadSettings(this.flags(), this.io);
    this.output.mask(...settings.secrets);
    this.output.defaultColor = settings.color;
    for (const warning of settings.warnings) this.output.warn(warning);
    return settings;
  }

  async #open(): Promise<ObjectStore> {
    if (this.io.store) return this.io.store;
    const config = storeConfig(await this.settings(), this.io, [...this.providers.keys()]);
    this.output.verbose(`Using ${describeStore(config)}`);
    const fromPlugin = this.providers.get(config.provider);
    if (fromPlugin) return fromPlugin(config as CustomConfig);
    const { observeS3Requests, openStore } = await import('../storage/index.js');
    if ('verifyTls' in config && config.verifyTls === false) this.output.warn('TLS certificates are not checked.');
    if (this.flags().verbose && 'bucket' in config) {
      this.#stopLogging = observeS3Requests(({ operation, bucket, key, status }) => {
        if (bucket === config.bucket) this.output.verbose(`${operation} ${key || '/'}: ${status || 'no answer'}`);
      });
    }
    return openStore(config);
  }
}

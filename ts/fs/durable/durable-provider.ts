import { dirname, resolve } from 'node:path';
import { contentBytes } from '../content-bytes.js';
import { ignoreMissing } from '../error-code.js';
import type { ILowLevelAccess } from '../low-level-access.js';
import { SmartFsProviderNode } from '../node-provider.js';
import type { IProviderCapabilities, ISmartFsProvider, IWatcherHandle, TWatchCallback } from '../provider.js';
import { checkOperations, prepareTransaction, RollbackError, rollbackTransaction } from '../transactions/index.js';
import type {
  ICopyOptions,
  IDirectoryEntry,
  IFileStats,
  IListOptions,
  IReadOptions,
  IStreamOptions,
  ITransactionOperation,
  IWatchOptions,
  IWriteOptions,
} from '../types.js';
import { append, copy, move, startWrite } from './changes.js';
import { commit } from './commit.js';
import { defaultJournalDirectory } from './journal-directory.js';
import { planChanges } from './plan.js';
import { recover } from './recover.js';
import { makeFolders, syncFolders, syncParents } from './sync.js';

export interface IDurableOptions {
  /** Where transactions keep their journals. It must outlast a reboot. By default, in the user's state folder. */
  journalDirectory?: string;
}

/**
 * The machine's own file system, with every change on the disk by the time its promise resolves. The first call
 * finishes or undoes any transaction that a crash cut short.
 */
export class SmartFsProviderDurable implements ISmartFsProvider {
  readonly #plain = new SmartFsProviderNode();
  readonly name: string = 'durable';
  readonly capabilities: IProviderCapabilities = { ...this.#plain.capabilities };
  readonly journalDirectory: string;
  readonly movesDirectories: boolean = true;
  readonly lowLevel: ILowLevelAccess = this.#flushing(this.#plain.lowLevel);
  #opened: Promise<void> | undefined;
  #lastTransaction: Promise<unknown> = Promise.resolve();
  readonly #running = new Set<Promise<unknown>>();
  /** Ends a watcher or an unfinished stream. */
  readonly #closers = new Set<() => Promise<void>>();
  /** By a failed transaction's first operation. */
  readonly #failures = new WeakMap<ITransactionOperation, unknown>();

  constructor(options?: IDurableOptions) {
    this.journalDirectory = resolve(options?.journalDirectory || defaultJournalDirectory());
  }

  /** Recovers now. Every other method does so first, so this is only needed before reading the files another way. */
  open(): Promise<void> {
    this.#opened ??= recover(this.journalDirectory).catch((error) => {
      this.#opened = undefined;
      throw error;
    });
    return this.#opened;
  }

  /** Waits for the calls under way, stops the watchers and drops unfinished streams. A later call opens it again. */
  async shutdown(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
    await Promise.all([...this.#closers].map((close) => close()));
    this.#opened = undefined;
  }

  readFile(path: string, options?: IReadOptions): Promise<Buffer | string> {
    return this.#run(() => this.#plain.readFile(path, options));
  }

  /** Always atomic, and makes missing folders. */
  writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    return this.#run(async () => {
      const bytes = contentBytes(content, options?.encoding);
      await (await startWrite(path, [bytes], options?.mode)).finish();
    });
  }

  appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    return this.#run(() => append(path, contentBytes(content, options?.encoding), options?.mode));
  }

  deleteFile(path: string): Promise<void> {
    return this.#run(() => this.#plain.deleteFile(path).then(() => syncParentIfThere(path)));
  }

  copyFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    return this.#run(() => copy(from, to, options));
  }

  moveFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    return this.#run(() => move(from, to, options));
  }

  fileExists(path: string): Promise<boolean> {
    return this.#run(() => this.#plain.fileExists(path));
  }

  fileStat(path: string): Promise<IFileStats> {
    return this.#run(() => this.#plain.fileStat(path));
  }

  createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>> {
    return this.#run(() => this.#plain.createReadStream(path, options));
  }

  /** The file appears, whole, when the stream is closed. An aborted stream leaves the path as it was. */
  createWriteStream(path: string, _options?: IStreamOptions): Promise<WritableStream<Uint8Array>> {
    return this.#run(async () => {
      const file = await startWrite(path, []);
      let controller: WritableStreamDefaultController;
      const drop = (): Promise<void> => {
        this.#closers.delete(drop);
        controller.error(new Error(`The provider was shut down before the stream to '${path}' was closed`));
        return file.discard();
      };
      this.#closers.add(drop);
      const forget = (): boolean => this.#closers.delete(drop);
      return new WritableStream<Uint8Array>({
        start(given) {
          controller = given;
        },
        write: async (chunk) => {
          try {
            await this.#track(file.write(contentBytes(chunk)));
          } catch (error) {
            await file.discard().finally(forget);
            throw error;
          }
        },
        close: () => this.#track(file.finish().finally(forget)),
        abort: () => this.#track(file.discard().finally(forget)),
      });
    });
  }

  listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]> {
    return this.#run(() => this.#plain.listDirectory(path, options));
  }

  createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void> {
    return this.#run(async () => {
      if (options?.recursive ?? true) return makeFolders(path, () => this.#plain.createDirectory(path, options));
      await this.#plain.createDirectory(path, options);
      await Promise.all([syncFolders([path]), syncParents(path)]);
    });
  }

  deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void> {
    return this.#run(() => this.#plain.deleteDirectory(path, options).then(() => syncParentIfThere(path)));
  }

  directoryExists(path: string): Promise<boolean> {
    return this.#run(() => this.#plain.directoryExists(path));
  }

  directoryStat(path: string): Promise<IFileStats> {
    return this.#run(() => this.#plain.directoryStat(path));
  }

  watch(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle> {
    return this.#run(async () => {
      const watcher = await this.#plain.watch(path, callback, options);
      const stop = (): Promise<void> => {
        this.#closers.delete(stop);
        return watcher.stop();
      };
      this.#closers.add(stop);
      return { stop };
    });
  }

  prepareTransaction(operations: ITransactionOperation[]): Promise<ITransactionOperation[]> {
    return this.#run(() => prepareTransaction(this.#plain, operations));
  }

  /** All or nothing, also when the process is killed. This provider's transactions take turns. */
  executeTransaction(operations: ITransactionOperation[]): Promise<void> {
    const [first] = operations;
    const result = this.#lastTransaction.then(async () => {
      try {
        checkOperations(operations);
        // Another process may have died since this one opened, and its undo must not come after this transaction.
        await (this.#opened ? this.#opened.then(() => recover(this.journalDirectory)) : this.open());
        const plan = await planChanges(operations);
        if (plan.length > 0) await commit(this.journalDirectory, plan);
        if (first) this.#failures.delete(first);
      } catch (error) {
        if (first) this.#failures.set(first, error);
        if (error instanceof RollbackError) this.#opened = undefined;
        throw error;
      }
    });
    this.#lastTransaction = result.catch(() => {});
    return this.#track(result);
  }

  /** After a failure, tries again whatever could not be undone. Otherwise it writes the prepared backups back. */
  async rollbackTransaction(operations: ITransactionOperation[]): Promise<void> {
    const failure = operations[0] && this.#failures.get(operations[0]);
    if (!failure) return this.#track(rollbackTransaction(this, operations));
    if (!(failure instanceof RollbackError)) return;
    await this.#track(this.open()).catch((error) => {
      const advice = 'The next call on a durable provider tries again.';
      throw error instanceof RollbackError ? new RollbackError(error.left, failure.cause, advice) : failure;
    });
  }

  normalizePath(path: string): string {
    return this.#plain.normalizePath(path);
  }

  joinPath(...segments: string[]): string {
    return this.#plain.joinPath(...segments);
  }

  #run<T>(work: () => Promise<T>): Promise<T> {
    return this.#track(this.open().then(work));
  }

  #track<T>(work: Promise<T>): Promise<T> {
    const tracked = work.finally(() => this.#running.delete(tracked));
    this.#running.add(tracked);
    return tracked;
  }

  #flushing(plain: ILowLevelAccess): ILowLevelAccess {
    return {
      ...plain,
      realPath: (path) => this.#run(() => plain.realPath(path)),
      lookUp: (path) => this.#run(() => plain.lookUp(path)),
      openFile: (path) => this.#run(() => plain.openFile(path)),
      createFile: (path, content) => this.#run(() => plain.createFile(path, content, true)),
      renameFile: (from, to) =>
        this.#run(async () => {
          await plain.renameFile(from, to);
          await Promise.all([syncParentIfThere(to), dirname(from) === dirname(to) || syncParentIfThere(from)]);
        }),
      removeEmptyDirectory: (path) =>
        this.#run(async () => {
          const isRemoved = await plain.removeEmptyDirectory(path);
          if (isRemoved) await syncParentIfThere(path);
          return isRemoved;
        }),
    };
  }
}

/** The parent may have been removed meanwhile, which leaves nothing to flush. */
async function syncParentIfThere(path: string): Promise<void> {
  await syncParents(path).catch(ignoreMissing);
}

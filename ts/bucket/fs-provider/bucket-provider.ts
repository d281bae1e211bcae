import {
  chunkSize,
  contentBytes,
  executeTransaction,
  type ICopyOptions,
  type IDirectoryEntry,
  type IFileStats,
  type IListOptions,
  type IProviderCapabilities,
  type IReadOptions,
  type ISmartFsProvider,
  type IStreamOptions,
  type ITransactionOperation,
  type IWatcherHandle,
  type IWatchOptions,
  type IWriteOptions,
  prepareTransaction,
  rollbackTransaction,
  type TWatchCallback,
} from '../../fs/index.js';
import { type ObjectStore, openStore, StorageError, type StoreConfig } from '../../storage/index.js';
import type { Bucket } from '../bucket.js';
import { storeOf } from '../deferred-store.js';
import { appendFile } from './append-file.js';
import { bucketPath } from './bucket-path.js';
import { type Call, Refusal, toFileError } from './file-error.js';
import { attributesOfNew, copyFile, deleteFile, moveEntry, openFile } from './files.js';
import { createFolder, deleteFolder } from './folders.js';
import { KeyTree } from './key-tree.js';
import { listFolder } from './list-folder.js';
import { type IBucketProviderOptions, readProviderOptions } from './provider-options.js';
import { readStream, writeStream } from './streams.js';
import { watchPath } from './watch-path.js';

/**
 * A file system in a bucket: each file is a plain object whose key is its path. It answers as `SmartFsProviderNode`
 * does on Linux, error codes included. Unless it is `strict`, it makes the missing directories above a new file.
 */
export class SmartFsProviderBucket implements ISmartFsProvider {
  readonly name = 'bucket';
  readonly capabilities: IProviderCapabilities = {
    supportsWatch: true,
    supportsAtomic: true,
    supportsTransactions: true,
    supportsStreaming: true,
    supportsSymlinks: false,
    supportsPermissions: false,
  };
  readonly #options: Required<IBucketProviderOptions>;
  readonly #openStore: () => Promise<ObjectStore>;
  readonly #ownsStore: boolean;
  readonly #honoursLocks: boolean;
  readonly #watchers = new Set<IWatcherHandle>();
  #tree: Promise<KeyTree> | undefined;
  #isClosed = false;

  /** A URL or a config is opened on first use. Over a `Bucket`, a change to a file that it has locked is EBUSY. */
  constructor(source: Bucket | ObjectStore | string | URL | StoreConfig, options: IBucketProviderOptions = {}) {
    this.#options = readProviderOptions(options);
    // Not by instanceof: a store may come from another copy of this package.
    const given = [source, (source as Bucket | undefined)?.store].find(isStore);
    const isAddress = typeof source === 'string' || source instanceof URL || 'provider' in Object(source);
    if (!given && !isAddress) {
      const forms = 'a Bucket, an ObjectStore, or a store URL or config. Await a promise of one first';
      throw new StorageError('InvalidConfig', `SmartFsProviderBucket needs ${forms}.`);
    }
    this.#ownsStore = !given;
    this.#honoursLocks = given !== undefined && given !== source;
    this.#openStore = () => (given ? storeOf({ store: given }) : openStore(source as string | URL | StoreConfig));
  }

  /** Stops the watchers, and closes the store if this provider opened it. Later calls fail with EBADF. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#watchers].map((watcher) => watcher.stop()));
    const tree = await this.#tree?.catch(() => undefined);
    if (this.#ownsStore) await tree?.store.close();
  }

  readFile(path: string, options?: IReadOptions): Promise<Buffer | string> {
    return this.#run({ syscall: 'open', path }, async (tree, at) => {
      const bytes = Buffer.from((await (await openFile(tree, at)).bytes()).buffer);
      const encoding = options?.encoding;
      return encoding && encoding !== 'buffer' ? bytes.toString(encoding) : bytes;
    });
  }

  /** Always atomic. */
  async writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const bytes = contentBytes(content, options?.encoding);
    await this.#run({ syscall: 'open', path }, async (tree, at) => {
      const [key, attributes] = await Promise.all([tree.placeForFile(at), attributesOfNew(tree, at)]);
      await tree.store.put(key, bytes, attributes);
    });
  }

  /** Rewrites the whole object. Among processes, no append is lost if the store has `conditionalWrites`. */
  async appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const bytes = contentBytes(content, options?.encoding);
    await this.#run({ syscall: 'open', path }, (tree, at) => appendFile(tree, at, bytes));
  }

  deleteFile(path: string): Promise<void> {
    return this.#run({ syscall: 'unlink', path }, deleteFile);
  }

  /** The store sets the copy's times, whatever `preserveTimestamps` says. */
  copyFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    return this.#run({ syscall: 'copyfile', path: from, dest: to }, (tree, at) =>
      copyFile(tree, at, bucketPath(to), options?.overwrite ?? true),
    );
  }

  /** A copy and then a delete, so a failure can leave both but never neither. */
  moveFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    return this.#run({ syscall: 'rename', path: from, dest: to }, (tree, at) =>
      moveEntry(tree, at, bucketPath(to), options?.overwrite ?? true),
    );
  }

  /** True for a directory too. A store that cannot be asked is an error, never a false. */
  fileExists(path: string): Promise<boolean> {
    return this.#ask(path, async (tree, at) => (await tree.file(at)) !== undefined || tree.isFolder(at));
  }

  fileStat(path: string): Promise<IFileStats> {
    return this.#run({ syscall: 'stat', path }, (tree, at) => tree.stats(at, 'file'));
  }

  async createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>> {
    const size = chunkSize(options);
    const object = await this.#run({ syscall: 'open', path }, openFile);
    return readStream(object, size, { syscall: 'read', path });
  }

  createWriteStream(path: string, _options?: IStreamOptions): Promise<WritableStream<Uint8Array>> {
    return this.#run({ syscall: 'open', path }, async (tree, at) => {
      const [key, attributes] = await Promise.all([tree.placeForFile(at), attributesOfNew(tree, at)]);
      return writeStream((body) => tree.store.put(key, body, attributes), { syscall: 'write', path });
    });
  }

  listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]> {
    return this.#run({ syscall: 'scandir', path }, (tree, at) => listFolder(tree, at, options));
  }

  createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void> {
    return this.#run({ syscall: 'mkdir', path }, (tree, at) => createFolder(tree, at, options?.recursive ?? true));
  }

  /** The root is emptied and stays. */
  deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void> {
    return this.#run({ syscall: 'rmdir', path }, (tree, at) => deleteFolder(tree, at, options?.recursive ?? true));
  }

  directoryExists(path: string): Promise<boolean> {
    return this.#ask(path, (tree, at) => tree.isFolder(at));
  }

  directoryStat(path: string): Promise<IFileStats> {
    return this.#run({ syscall: 'stat', path }, (tree, at) => tree.stats(at, 'folder'));
  }

  /** By polling, so several changes to a file between two polls show as one. */
  watch(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle> {
    return this.#run({ syscall: 'watch', path }, async (tree, at) => {
      const watcher = await watchPath(tree, at, callback, { ...options, pollIntervalMs: this.#options.pollIntervalMs });
      if (this.#isClosed) await watcher.stop();
      else this.#watchers.add(watcher);
      return { stop: () => watcher.stop().finally(() => this.#watchers.delete(watcher)) };
    });
  }

  prepareTransaction(operations: ITransactionOperation[]): Promise<ITransactionOperation[]> {
    return prepareTransaction(this, operations);
  }

  executeTransaction(operations: ITransactionOperation[]): Promise<void> {
    return executeTransaction(this, operations);
  }

  rollbackTransaction(operations: ITransactionOperation[]): Promise<void> {
    return rollbackTransaction(this, operations);
  }

  normalizePath(path: string): string {
    return bucketPath(path);
  }

  joinPath(...segments: string[]): string {
    return bucketPath(segments.join('/'));
  }

  /** Nothing is at a path that cannot be a key. */
  #ask(path: string, question: (tree: KeyTree, at: string) => Promise<boolean>): Promise<boolean> {
    return this.#run({ syscall: 'access', path }, (tree, at) =>
      question(tree, at).catch((error: unknown) => (error instanceof Refusal ? false : Promise.reject(error))),
    );
  }

  async #run<T>(call: Call, work: (tree: KeyTree, at: string) => Promise<T>): Promise<T> {
    try {
      if (this.#isClosed) throw new Refusal('EBADF', 'The provider is closed. Make a new one.');
      const { prefix, strict } = this.#options;
      this.#tree ??= this.#openStore().then(
        (store) => new KeyTree(store, prefix, strict, this.#honoursLocks),
        (error: unknown) => {
          this.#tree = undefined;
          throw error;
        },
      );
      return await work(await this.#tree, bucketPath(call.path));
    } catch (error) {
      throw toFileError(error, call);
    }
  }
}

function isStore(value: unknown): value is ObjectStore {
  return typeof (value as Partial<ObjectStore> | undefined)?.pages === 'function';
}

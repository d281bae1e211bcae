import { chunkSize } from '../chunk-size.js';
import { contentBytes, nodeEncoding } from '../content-bytes.js';
import { entryFilter } from '../entry-filter.js';
import { posixError, refuseNullByte, type TPosixCode } from '../posix-error.js';
import type { IProviderCapabilities, ISmartFsProvider, IWatcherHandle, TWatchCallback } from '../provider.js';
import { executeTransaction, prepareTransaction, rollbackTransaction } from '../transactions/index.js';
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
import { MemoryDirectory, MemoryFile, type TMemoryEntry } from './entries.js';
import { isBelow, memoryPath, parentPath } from './memory-path.js';
import { MemoryTree } from './memory-tree.js';
import { MemoryWatchers } from './memory-watchers.js';

const FILE_PERMISSIONS = 0o644;

export interface IMemoryProviderOptions {
  /** Fail with ENOENT, as a disk does, when a file's directory or a watched path is missing. */
  strict?: boolean;
}

/**
 * A file system in memory that answers as `SmartFsProviderNode` does on Linux, error codes included.
 * Unless it is `strict`, it makes the missing directories above a new file.
 */
export class SmartFsProviderMemory implements ISmartFsProvider {
  readonly name = 'memory';
  readonly capabilities: IProviderCapabilities = {
    supportsWatch: true,
    supportsAtomic: true,
    supportsTransactions: true,
    supportsStreaming: true,
    supportsSymlinks: false,
    supportsPermissions: true,
  };
  readonly movesDirectories: boolean = true;
  readonly #watchers = new MemoryWatchers();
  readonly #tree = new MemoryTree((type, entry) => this.#watchers.record(type, entry));
  readonly #isStrict: boolean;

  constructor(options?: IMemoryProviderOptions) {
    this.#isStrict = options?.strict ?? false;
  }

  /** Forgets every file and directory. Watchers stay, and are not told. */
  clear(): void {
    this.#tree.clear();
  }

  async readFile(path: string, options?: IReadOptions): Promise<Buffer | string> {
    const { bytes } = this.#openToRead(path);
    const encoding = nodeEncoding(options?.encoding);
    return encoding ? bytes.toString(encoding) : Buffer.from(bytes);
  }

  async writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const bytes = contentBytes(content, options?.encoding);
    const old = options?.atomic ? this.#find(path) : undefined;
    // A new entry takes the name, so that an open stream keeps the old content.
    if (old instanceof MemoryFile && old.wasStreamed) this.#tree.detach(old);
    else if (old instanceof MemoryFile) this.#tree.renew(old);
    const file = this.#openToWrite(path, options?.mode ?? old?.permissions);
    if (typeof content === 'string') file.replace(bytes);
    else file.overwrite(bytes);
    return this.#changed(file);
  }

  async appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const bytes = contentBytes(content, options?.encoding);
    const file = this.#openToWrite(path, options?.mode);
    file.write(bytes, file.size);
    return this.#changed(file);
  }

  async deleteFile(path: string): Promise<void> {
    const entry = this.#existing(path, 'unlink');
    if (entry instanceof MemoryDirectory) throw posixError('EISDIR', 'unlink', path);
    this.#tree.detach(entry);
    return this.#watchers.announce();
  }

  async copyFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    refuseNullByte(to);
    const source = this.#existing(from, 'copyfile', to);
    if (source instanceof MemoryDirectory) throw posixError('EISDIR', 'copyfile', from, to);
    if (options?.overwrite === false && this.#find(to)) throw posixError('EEXIST', 'copyfile', from, to);
    const target = this.#fileAt(to);
    if (typeof target === 'string') throw posixError(target, 'copyfile', from, to);
    if (target === source) return;
    target.overwrite(source.bytes);
    target.permissions = source.permissions;
    if (options?.preserveTimestamps) {
      target.modified = source.modified;
      target.accessed = source.accessed;
    }
    return this.#changed(target);
  }

  /** As `rename` does, this moves a directory too, and keeps the times. */
  async moveFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    refuseNullByte(to);
    const path = memoryPath(to);
    const source = this.#find(from);
    if (!source) throw posixError(this.#whyNoMove(memoryPath(from), path), 'rename', from, to);
    const target = this.#tree.get(path);
    if (target && options?.overwrite === false) throw posixError('EEXIST', 'rename', from, to);
    if (target === source) return;
    const parent = this.#parentForMove(source, path, target);
    if (typeof parent === 'string') throw posixError(parent, 'rename', from, to);
    this.#tree.detach(source);
    if (target) this.#tree.detach(target);
    this.#tree.attach(parent, path, source);
    return this.#watchers.announce();
  }

  async fileExists(path: string): Promise<boolean> {
    return this.#find(path) !== undefined;
  }

  async fileStat(path: string): Promise<IFileStats> {
    return this.#existing(path, 'stat').stats();
  }

  async createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>> {
    const size = chunkSize(options);
    const file = this.#openToRead(path);
    file.wasStreamed = true;
    let position = 0;
    const pull = (controller: ReadableStreamDefaultController<Uint8Array>): void => {
      const chunk = new Uint8Array(file.bytes.subarray(position, position + size));
      position += chunk.length;
      if (chunk.length > 0) controller.enqueue(chunk);
      if (position >= file.size) controller.close();
    };
    return new ReadableStream<Uint8Array>({ pull }, { highWaterMark: 0 });
  }

  /** The file is emptied at once and grows with each chunk. Watchers hear of it once, when the stream ends. */
  async createWriteStream(path: string, _options?: IStreamOptions): Promise<WritableStream<Uint8Array>> {
    const type = this.#find(path) ? 'change' : 'add';
    const file = this.#openToWrite(path, undefined);
    file.wasStreamed = true;
    file.replace();
    this.#watchers.drop(file);
    await this.#watchers.announce();
    let position = 0;
    const end = (): Promise<void> | undefined => {
      if (this.#tree.get(file.path) === file) this.#watchers.record(type, file);
      return this.#watchers.announce();
    };
    const write = (chunk: Uint8Array): void => {
      const bytes = contentBytes(chunk);
      file.write(bytes, position);
      position += bytes.length;
    };
    return new WritableStream<Uint8Array>({ write, close: end, abort: end });
  }

  async listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]> {
    const top = this.#existing(path, 'scandir');
    if (top instanceof MemoryFile) throw posixError('ENOTDIR', 'scandir', path);
    const accepts = entryFilter(options?.filter);
    const entries: IDirectoryEntry[] = [];
    collect(top, entries, options?.recursive ?? false, options?.includeStats ?? false);
    return options?.filter ? entries.filter((entry) => accepts(entry)) : entries;
  }

  async createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void> {
    const recursive = options?.recursive ?? true;
    const tidy = memoryPath(path);
    const entry = this.#tree.get(tidy);
    if (recursive && entry instanceof MemoryDirectory) return;
    const parent = entry ? 'EEXIST' : this.#tree.parentFor(tidy, recursive, options?.mode);
    if (typeof parent === 'string') throw posixError(parent, 'mkdir', path);
    this.#tree.makeDirectory(parent, tidy, options?.mode);
    return this.#watchers.announce();
  }

  /** The root is emptied and stays. */
  async deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void> {
    if (!this.#find(path) && this.#tree.whyMissing(memoryPath(path)) === 'ENOENT') return;
    const entry = this.#existing(path, 'rmdir');
    if (entry instanceof MemoryFile) throw posixError('ENOTDIR', 'rmdir', path);
    if (options?.recursive === false && entry.children.size > 0) throw posixError('ENOTEMPTY', 'rmdir', path);
    for (const doomed of entry.path === '/' ? entry.children : [entry]) this.#tree.detach(doomed);
    return this.#watchers.announce();
  }

  async directoryExists(path: string): Promise<boolean> {
    return this.#find(path) instanceof MemoryDirectory;
  }

  async directoryStat(path: string): Promise<IFileStats> {
    return this.#existing(path, 'stat').stats();
  }

  /** Without `debounce`, the callback has finished by the time the operation that caused the event resolves. */
  async watch(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle> {
    if (this.#isStrict) this.#existing(path, 'stat');
    return this.#watchers.add(memoryPath(path), callback, options);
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
    return memoryPath(path);
  }

  joinPath(...segments: string[]): string {
    return memoryPath(segments.join('/'));
  }

  #find(path: string): TMemoryEntry | undefined {
    return this.#tree.get(path) ?? this.#tree.get(memoryPath(path));
  }

  #existing(path: string, syscall: string, dest?: string): TMemoryEntry {
    const entry = this.#find(path);
    if (!entry) throw posixError(this.#tree.whyMissing(memoryPath(path)), syscall, path, dest);
    return entry;
  }

  #openToRead(path: string): MemoryFile {
    const entry = this.#existing(path, 'open');
    if (entry instanceof MemoryDirectory) throw posixError('EISDIR', 'read', path);
    entry.accessed = Date.now();
    return entry;
  }

  #openToWrite(path: string, mode: number | undefined): MemoryFile {
    const file = this.#fileAt(path);
    if (typeof file === 'string') throw posixError(file, 'open', path);
    if (mode !== undefined) file.permissions = mode;
    return file;
  }

  /** Makes the file if it is missing. */
  #fileAt(path: string): MemoryFile | TPosixCode {
    const known = this.#tree.get(path);
    const tidy = known ? path : memoryPath(path);
    const entry = known ?? (tidy === path ? undefined : this.#tree.get(tidy));
    if (entry) return entry instanceof MemoryFile ? entry : 'EISDIR';
    const parent = this.#tree.parentFor(tidy, !this.#isStrict);
    if (typeof parent === 'string') return parent;
    const file = new MemoryFile(FILE_PERMISSIONS);
    this.#tree.attach(parent, tidy, file);
    return file;
  }

  /** Linux looks for both directories before it looks for the source. */
  #whyNoMove(from: string, to: string): TPosixCode {
    const code = this.#tree.whyMissing(from);
    const lacksDirectory = (path: string): boolean => !(this.#tree.get(parentPath(path)) instanceof MemoryDirectory);
    return !lacksDirectory(from) && lacksDirectory(to) ? this.#tree.whyMissing(to) : code;
  }

  /** The checks of `rename`, in Linux's order. */
  #parentForMove(source: TMemoryEntry, path: string, target: TMemoryEntry | undefined): MemoryDirectory | TPosixCode {
    if (isBelow(path, source.path)) {
      const parent = target ? undefined : this.#tree.parentFor(path, false);
      return typeof parent === 'string' ? parent : 'EINVAL';
    }
    if (!target) return this.#tree.parentFor(path, !this.#isStrict);
    if (isBelow(source.path, path)) return 'ENOTEMPTY';
    if (target instanceof MemoryDirectory) {
      if (source instanceof MemoryFile) return 'EISDIR';
      if (target.children.size > 0) return 'ENOTEMPTY';
    } else if (source instanceof MemoryDirectory) return 'ENOTDIR';
    return this.#tree.get(parentPath(path)) as MemoryDirectory;
  }

  #changed(file: MemoryFile): Promise<void> | undefined {
    this.#watchers.record('change', file);
    return this.#watchers.announce();
  }
}

function collect(directory: MemoryDirectory, entries: IDirectoryEntry[], recursive: boolean, withStats: boolean): void {
  for (const child of directory.sorted()) {
    const isFile = child instanceof MemoryFile;
    const { name, path } = child;
    const entry: IDirectoryEntry = { name, path, isFile, isDirectory: !isFile, isSymbolicLink: false };
    if (withStats) entry.stats = child.stats();
    entries.push(entry);
    if (recursive && !isFile) collect(child, entries, true, withStats);
  }
}

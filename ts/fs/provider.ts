import type { ILowLevelAccess } from './low-level-access.js';
import type {
  ICopyOptions,
  IDirectoryEntry,
  IFileStats,
  IListOptions,
  IReadOptions,
  IStreamOptions,
  ITransactionOperation,
  IWatchEvent,
  IWatchOptions,
  IWriteOptions,
} from './types.js';

export interface IProviderCapabilities {
  supportsWatch: boolean;
  supportsAtomic: boolean;
  supportsTransactions: boolean;
  supportsStreaming: boolean;
  supportsSymlinks: boolean;
  supportsPermissions: boolean;
}

export type TWatchCallback = (event: IWatchEvent) => void | Promise<void>;

export interface IWatcherHandle {
  stop(): Promise<void>;
}

/** The files and directories of an `ISmartFsProvider`. Errors carry a POSIX code, in `code` or in their message. */
export interface ISmartFsFileAccess {
  readonly name: string;
  readonly capabilities: IProviderCapabilities;
  /** Optional. With it the fs storage provider is faster and safe among several processes. */
  readonly lowLevel?: ILowLevelAccess;
  /** Optional. True if `moveFile` also renames a whole directory, or else fails without changing it. */
  readonly movesDirectories?: boolean;
  readFile(path: string, options?: IReadOptions): Promise<Buffer | string>;
  writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void>;
  appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void>;
  deleteFile(path: string): Promise<void>;
  copyFile(from: string, to: string, options?: ICopyOptions): Promise<void>;
  moveFile(from: string, to: string, options?: ICopyOptions): Promise<void>;
  fileExists(path: string): Promise<boolean>;
  fileStat(path: string): Promise<IFileStats>;
  createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>>;
  createWriteStream(path: string, options?: IStreamOptions): Promise<WritableStream<Uint8Array>>;
  listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]>;
  /** Recursive unless told otherwise. */
  createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void>;
  /** Recursive unless told otherwise. A missing directory is not an error. */
  deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void>;
  directoryExists(path: string): Promise<boolean>;
  directoryStat(path: string): Promise<IFileStats>;
  normalizePath(path: string): string;
  joinPath(...segments: string[]): string;
}

/** A file system. A provider written for @push.rocks/smartfs 1 is one as it stands. */
export interface ISmartFsProvider extends ISmartFsFileAccess {
  watch(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle>;
  executeTransaction(operations: ITransactionOperation[]): Promise<void>;
  /** Returns the operations with their backups filled in. */
  prepareTransaction(operations: ITransactionOperation[]): Promise<ITransactionOperation[]>;
  rollbackTransaction(operations: ITransactionOperation[]): Promise<void>;
}

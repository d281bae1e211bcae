export type TEncoding = 'utf8' | 'utf-8' | 'ascii' | 'base64' | 'hex' | 'binary' | 'buffer';

/** Permission bits, such as 0o644. */
export type TFileMode = number;

export interface IFileStats {
  size: number;
  birthtime: Date;
  mtime: Date;
  atime: Date;
  isFile: boolean;
  isDirectory: boolean;
  isSymbolicLink: boolean;
  mode: number;
}

/** Describes the entry itself: a link to a file is a link, not a file. */
export interface IDirectoryEntry {
  name: string;
  path: string;
  isFile: boolean;
  isDirectory: boolean;
  isSymbolicLink: boolean;
  stats?: IFileStats;
}

export type TWatchEventType = 'add' | 'change' | 'delete';

export interface IWatchEvent {
  type: TWatchEventType;
  path: string;
  timestamp: Date;
  stats?: IFileStats;
}

export type TTransactionOperationType = 'write' | 'delete' | 'copy' | 'move' | 'append';

export interface ITransactionOperation {
  type: TTransactionOperationType;
  path: string;
  targetPath?: string;
  content?: string | Buffer;
  encoding?: TEncoding;
  /** What a rollback restores. */
  backup?: { existed: boolean; content?: Buffer; stats?: IFileStats };
}

export interface IReadOptions {
  /** Without one, or with 'buffer', the result is a Buffer. */
  encoding?: TEncoding;
}

export interface IWriteOptions {
  encoding?: TEncoding;
  mode?: TFileMode;
  /** Readers see the old content or the new, never a part. */
  atomic?: boolean;
}

export interface IStreamOptions {
  chunkSize?: number;
  highWaterMark?: number;
}

export interface ICopyOptions {
  preserveTimestamps?: boolean;
  /** With false, an existing target is an EEXIST error. */
  overwrite?: boolean;
}

export interface IListOptions {
  recursive?: boolean;
  /** A string, in which `*` stands for any text, or a RegExp is matched against each entry's name. */
  filter?: string | RegExp | ((entry: IDirectoryEntry) => boolean);
  includeStats?: boolean;
}

export interface IWatchOptions {
  recursive?: boolean;
  filter?: string | RegExp | ((path: string) => boolean);
  debounce?: number;
}

export interface ITreeHashOptions {
  /** Any name that `crypto.createHash` takes. The default is 'sha256'. */
  algorithm?: string;
}

export interface IEntryStats {
  /** Links, sockets, pipes and devices are 'other'. */
  kind: 'file' | 'directory' | 'other';
  size: number;
  /** Nanoseconds since 1970, as exact as the file system keeps it. */
  modified: bigint;
  /** Tells entries that exist at the same time apart, and survives a rename: the inode number. */
  id: string;
}

/** Keeps reading the same file when its path is replaced or deleted. */
export interface IOpenFile {
  readonly stats: IEntryStats;
  /** A new array, shorter than `length` only at the end of the file. Positions must not go backwards. */
  read(position: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Single, atomic steps that `ISmartFsProvider` has no words for. None follows a link at the end of a path. */
export interface ILowLevelAccess {
  /** Whether `realPath` gives each name as the disk spells it, on a disk that ignores letter case. */
  readonly realPathFixesCase: boolean;
  /** The path with every link resolved, or undefined if nothing is there. */
  realPath(path: string): Promise<string | undefined>;
  /** Undefined if nothing is there. */
  lookUp(path: string): Promise<IEntryStats | undefined>;
  /** Undefined unless a regular file is there. */
  openFile(path: string): Promise<IOpenFile | undefined>;
  /**
   * Fails with EEXIST or ENOENT before it touches the content, and leaves nothing behind when it fails later.
   * No two files that one process creates have the same `modified`, where the file system keeps microseconds.
   */
  createFile(path: string, content: Uint8Array | AsyncIterable<Uint8Array>, sync: boolean): Promise<IEntryStats>;
  /** Replaces the target in one step. */
  renameFile(from: string, to: string): Promise<void>;
  /** Sets the permission bits exactly, whatever the umask. Unlike the rest, it follows a link. */
  setMode?(path: string, mode: number): Promise<void>;
  /** Gives a file a second name. */
  linkFile?(from: string, to: string): Promise<void>;
  /** The text of a symbolic link. */
  readLink?(path: string): Promise<string>;
  /** Makes a symbolic link. Windows has to be told whether it leads to a directory. */
  createLink?(text: string, path: string, toDirectory: boolean): Promise<void>;
  /** False if the directory is not empty, is missing or is no directory. */
  removeEmptyDirectory(path: string): Promise<boolean>;
  /** Flushes a directory's entries to the disk. */
  syncDirectory(path: string): Promise<void>;
}

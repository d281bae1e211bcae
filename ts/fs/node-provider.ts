import { constants, copyFileSync, type Stats } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname, join, normalize, resolve, sep, toNamespacedPath } from 'node:path';
import { chunkSize } from './chunk-size.js';
import { contentBytes, nodeEncoding } from './content-bytes.js';
import { entryFilter } from './entry-filter.js';
import { errorCode } from './error-code.js';
import type { ILowLevelAccess } from './low-level-access.js';
import { nodeLowLevel, SMALL_WRITE_BYTES } from './node-low-level.js';
import { readWhole } from './node-read.js';
import { lstatIfThere, stat, statIfThere, statsOf } from './node-stats.js';
import { openReadStream, openWriteStream } from './node-streams.js';
import { PERMISSIONS, replaceWith, writeAtomically, writeInPlace } from './node-write.js';
import { posixError, refuseNullByte } from './posix-error.js';
import type { IProviderCapabilities, ISmartFsProvider, IWatcherHandle, TWatchCallback } from './provider.js';
import { quickCall } from './quick-call.js';
import { executeTransaction, prepareTransaction, rollbackTransaction } from './transactions/index.js';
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
} from './types.js';
import { whileInUse } from './while-in-use.js';

/** The machine's own file system. Errors are Node's, with their `code` and `path`. */
export class SmartFsProviderNode implements ISmartFsProvider {
  readonly name: string = 'node';
  readonly capabilities: IProviderCapabilities = {
    supportsWatch: true,
    supportsAtomic: true,
    supportsTransactions: true,
    supportsStreaming: true,
    supportsSymlinks: true,
    supportsPermissions: true,
  };
  readonly lowLevel: ILowLevelAccess = nodeLowLevel;
  readonly movesDirectories: boolean = true;

  readFile(path: string, options?: IReadOptions): Promise<Buffer | string> {
    return readWhole(path, nodeEncoding(options?.encoding));
  }

  /** A mode is set exactly, whatever the umask. Without one, a file that exists keeps its own. */
  async writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const bytes = contentBytes(content, options?.encoding);
    if (options?.atomic) await writeAtomically(path, bytes, options.mode);
    else await writeInPlace(path, bytes, 'w', options?.mode);
  }

  async appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    await writeInPlace(path, contentBytes(content, options?.encoding), 'a', options?.mode);
  }

  deleteFile(path: string): Promise<void> {
    // Not EPERM, which is also the answer for a directory.
    return whileInUse(() => fs.unlink(path), ['EBUSY']);
  }

  async copyFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    refuseNullByte(to);
    const source = await statIfThere(from).catch(() => undefined);
    // Node would notice only after it has emptied the target, and then delete that.
    if (source?.isDirectory()) throw posixError('EISDIR', 'copyfile', from, to);
    await copyContent(from, to, options?.overwrite === false ? constants.COPYFILE_EXCL : 0, source);
    if (source && options?.preserveTimestamps) await fs.utimes(to, source.atimeMs / 1000, source.mtimeMs / 1000);
  }

  /** Across devices the target still appears whole, and only then is the source deleted. */
  async moveFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    if (options?.overwrite === false && (await isTaken(from)) && (await isTaken(to))) {
      throw posixError('EEXIST', 'rename', from, to);
    }
    try {
      await nodeLowLevel.renameFile(from, to);
    } catch (error) {
      if (errorCode(error) !== 'EXDEV') throw error;
      const source = await fs.lstat(from);
      if (!source.isFile() && !source.isSymbolicLink()) throw error;
      await replaceWith(to, async (temporary) => {
        if (source.isFile()) await this.copyFile(from, temporary, { preserveTimestamps: true });
        else await fs.symlink(await fs.readlink(from), temporary);
      });
      await fs.unlink(from);
    }
  }

  /** True for a directory too, and false for whatever cannot be reached. */
  async fileExists(path: string): Promise<boolean> {
    return (await statIfThere(path).catch(() => undefined)) !== undefined;
  }

  async fileStat(path: string): Promise<IFileStats> {
    return statsOf(await stat(path));
  }

  async createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>> {
    return openReadStream(path, chunkSize(options));
  }

  createWriteStream(path: string, _options?: IStreamOptions): Promise<WritableStream<Uint8Array>> {
    return openWriteStream(path);
  }

  /** A recursive listing also enters directories that the filter leaves out, and never follows a link. */
  async listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]> {
    const accepts = entryFilter(options?.filter);
    const filterSeesStats = typeof options?.filter === 'function';
    const entries: IDirectoryEntry[] = [];
    const visit = async (directory: string): Promise<void> => {
      const stem =
        directory === '.' || directory === `.${sep}` ? '' : directory.endsWith(sep) ? directory : directory + sep;
      for (const found of await fs.readdir(directory, { withFileTypes: true })) {
        const entry: IDirectoryEntry = {
          name: found.name,
          path: stem + found.name,
          isFile: found.isFile(),
          isDirectory: found.isDirectory(),
          isSymbolicLink: found.isSymbolicLink(),
        };
        if (options?.includeStats && (filterSeesStats || accepts(entry))) {
          // A broken link, or a file deleted since, is listed without them.
          const stats = await statIfThere(entry.path).catch(() => undefined);
          if (stats) entry.stats = statsOf(stats);
        }
        if (accepts(entry)) entries.push(entry);
        if (options?.recursive && entry.isDirectory) await visit(entry.path);
      }
    };
    await visit(normalize(path));
    return entries;
  }

  /** A mode is set exactly on each directory that is made. */
  async createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void> {
    const { recursive = true, mode } = options ?? {};
    const made = await fs.mkdir(path, { recursive, mode });
    const topmost = recursive ? made : path;
    if (mode === undefined || topmost === undefined) return;
    const { length } = toNamespacedPath(resolve(topmost));
    for (let each = resolve(path); toNamespacedPath(each).length >= length; each = dirname(each)) {
      const found = (await stat(each)).mode;
      // A set-group-ID bit that came from the parent stays.
      if ((found & mode & 0o777) !== (mode & 0o777)) await fs.chmod(each, (found | mode) & PERMISSIONS);
    }
  }

  /** A file at the path is an error. Of a link, only the link is deleted. */
  async deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void> {
    const found = await lstatIfThere(path).catch(() => undefined);
    if (found?.isSymbolicLink()) return fs.unlink(path);
    if (found?.isDirectory() && (options?.recursive ?? true)) {
      return whileInUse(() => fs.rm(path, { recursive: true, force: true }), ['EBUSY', 'EPERM', 'ENOTEMPTY']);
    }
    if (found && !found.isDirectory()) throw posixError('ENOTDIR', 'rmdir', path);
    await fs.rmdir(path).catch((error) => {
      if (errorCode(error) !== 'ENOENT') throw error;
    });
  }

  async directoryExists(path: string): Promise<boolean> {
    return (await statIfThere(path).catch(() => undefined))?.isDirectory() ?? false;
  }

  async directoryStat(path: string): Promise<IFileStats> {
    return statsOf(await stat(path));
  }

  /** Every change made after this resolves is reported. macOS alone starts to listen a moment later. */
  async watch(path: string, callback: TWatchCallback, options?: IWatchOptions): Promise<IWatcherHandle> {
    const { watchOnDisk } = await import('./node-watch.js');
    return watchOnDisk(path, callback, options);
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
    return normalize(path);
  }

  joinPath(...segments: string[]): string {
    return join(...segments);
  }
}

let copiesUnderWay = 0;

/**
 * A small, lone copy to a new name costs less than the trip through the thread pool. Several at once gain from the
 * pool, and a target that exists can make the call wait.
 */
async function copyContent(from: string, to: string, mode: number, source: Stats | undefined): Promise<void> {
  const inPool = (): Promise<void> => fs.copyFile(from, to, mode);
  copiesUnderWay++;
  try {
    const isSmall = source?.isFile() && source.size <= SMALL_WRITE_BYTES;
    const isDirect = isSmall && !(await isTaken(to)) && copiesUnderWay === 1;
    await (isDirect ? quickCall(() => copyFileSync(from, to, mode), inPool) : inPool());
  } finally {
    copiesUnderWay--;
  }
}

/** A path that cannot be looked up counts as free: the call that follows says what is wrong with it. */
async function isTaken(path: string): Promise<boolean> {
  return (await lstatIfThere(path).catch(() => undefined)) !== undefined;
}

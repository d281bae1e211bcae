import { randomUUID } from 'node:crypto';
import { constants, type Stats } from 'node:fs';
import fs from 'node:fs/promises';
import { dirname, join, normalize, sep } from 'node:path';
import { entryFilter } from './entry-filter.js';
import { errorCode, ignoreMissing } from './error-code.js';
import type { ILowLevelAccess } from './low-level-access.js';
import { nodeLowLevel } from './node-low-level.js';
import type { IProviderCapabilities, ISmartFsFileAccess } from './provider.js';
import type {
  ICopyOptions,
  IDirectoryEntry,
  IFileStats,
  IListOptions,
  IReadOptions,
  IStreamOptions,
  IWriteOptions,
  TEncoding,
} from './types.js';

const CHUNK_BYTES = 64 * 1024;

/** The machine's own file system. Errors are Node's, with their `code`. */
export class SmartFsProviderNode implements ISmartFsFileAccess {
  readonly name = 'node';
  readonly capabilities: IProviderCapabilities = {
    supportsWatch: false,
    supportsAtomic: true,
    supportsTransactions: false,
    supportsStreaming: true,
    supportsSymlinks: true,
    supportsPermissions: true,
  };
  readonly lowLevel: ILowLevelAccess = nodeLowLevel;

  readFile(path: string, options?: IReadOptions): Promise<Buffer | string> {
    return fs.readFile(path, { encoding: nodeEncoding(options?.encoding) });
  }

  /** An atomic write keeps the mode of the file that it replaces, unless given one. */
  async writeFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    const encoding = nodeEncoding(options?.encoding);
    if (!options?.atomic) return fs.writeFile(path, content, { encoding, mode: options?.mode });
    const mode = options.mode ?? (await fs.stat(path).catch(ignoreMissing))?.mode;
    await replaceWith(path, (temporary) => fs.writeFile(temporary, content, { encoding, mode, flag: 'wx' }));
  }

  appendFile(path: string, content: string | Buffer, options?: IWriteOptions): Promise<void> {
    return fs.appendFile(path, content, { encoding: nodeEncoding(options?.encoding), mode: options?.mode });
  }

  deleteFile(path: string): Promise<void> {
    return fs.unlink(path);
  }

  async copyFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    const source = options?.preserveTimestamps ? await fs.stat(from) : undefined;
    await fs.copyFile(from, to, options?.overwrite === false ? constants.COPYFILE_EXCL : 0);
    if (source) await fs.utimes(to, source.atimeMs / 1000, source.mtimeMs / 1000);
  }

  /** Across devices the target still appears whole, and only then is the source deleted. */
  async moveFile(from: string, to: string, options?: ICopyOptions): Promise<void> {
    if (options?.overwrite === false && (await nodeLowLevel.lookUp(to))) {
      throw Object.assign(new Error(`EEXIST: file already exists, move '${from}' -> '${to}'`), { code: 'EEXIST' });
    }
    try {
      await nodeLowLevel.renameFile(from, to);
    } catch (error) {
      if (errorCode(error) !== 'EXDEV') throw error;
      await replaceWith(to, (temporary) => this.copyFile(from, temporary, { preserveTimestamps: true }));
      await fs.unlink(from);
    }
  }

  async fileExists(path: string): Promise<boolean> {
    return (await fs.stat(path).catch(ignoreMissing)) !== undefined;
  }

  async fileStat(path: string): Promise<IFileStats> {
    return statsOf(await fs.stat(path));
  }

  async createReadStream(path: string, options?: IStreamOptions): Promise<ReadableStream<Uint8Array>> {
    const file = await fs.open(path);
    const size = options?.chunkSize ?? options?.highWaterMark ?? CHUNK_BYTES;
    return new ReadableStream<Uint8Array>({
      async pull(controller) {
        const { buffer, bytesRead } = await file.read(new Uint8Array(size), 0, size).catch(closeAndThrow(file));
        if (bytesRead > 0) return controller.enqueue(buffer.subarray(0, bytesRead));
        await file.close();
        controller.close();
      },
      cancel: () => file.close(),
    });
  }

  async createWriteStream(path: string, _options?: IStreamOptions): Promise<WritableStream<Uint8Array>> {
    const file = await fs.open(path, 'w');
    return new WritableStream<Uint8Array>({
      write: (chunk) => file.writeFile(chunk).catch(closeAndThrow(file)),
      close: () => file.close(),
      abort: () => file.close(),
    });
  }

  /** A recursive listing also enters directories that the filter leaves out, and never follows a link. */
  async listDirectory(path: string, options?: IListOptions): Promise<IDirectoryEntry[]> {
    const accepts = entryFilter(options?.filter);
    const entries: IDirectoryEntry[] = [];
    const visit = async (directory: string): Promise<void> => {
      const stem = directory === '.' ? '' : directory.endsWith(sep) ? directory : directory + sep;
      for (const found of await fs.readdir(directory, { withFileTypes: true })) {
        const entry: IDirectoryEntry = {
          name: found.name,
          path: stem + found.name,
          isFile: found.isFile(),
          isDirectory: found.isDirectory(),
          isSymbolicLink: found.isSymbolicLink(),
        };
        if (options?.includeStats) entry.stats = await fs.stat(entry.path).then(statsOf, ignoreMissing);
        if (accepts(entry)) entries.push(entry);
        if (options?.recursive && entry.isDirectory) await visit(entry.path);
      }
    };
    await visit(normalize(path));
    return entries;
  }

  async createDirectory(path: string, options?: { recursive?: boolean; mode?: number }): Promise<void> {
    await fs.mkdir(path, { recursive: options?.recursive ?? true, mode: options?.mode });
  }

  async deleteDirectory(path: string, options?: { recursive?: boolean }): Promise<void> {
    if (options?.recursive ?? true) return fs.rm(path, { recursive: true, force: true });
    await fs.rmdir(path).catch((error) => {
      if (errorCode(error) !== 'ENOENT') throw error;
    });
  }

  async directoryExists(path: string): Promise<boolean> {
    return (await fs.stat(path).catch(ignoreMissing))?.isDirectory() ?? false;
  }

  directoryStat(path: string): Promise<IFileStats> {
    return this.fileStat(path);
  }

  normalizePath(path: string): string {
    return normalize(path);
  }

  joinPath(...segments: string[]): string {
    return join(...segments);
  }
}

function nodeEncoding(encoding: TEncoding | undefined): BufferEncoding | undefined {
  return encoding === 'buffer' ? undefined : encoding;
}

function statsOf(stats: Stats): IFileStats {
  const { size, birthtime, mtime, atime, mode } = stats;
  const kind = { isFile: stats.isFile(), isDirectory: stats.isDirectory(), isSymbolicLink: stats.isSymbolicLink() };
  return { size, birthtime, mtime, atime, mode, ...kind };
}

function closeAndThrow(file: fs.FileHandle): (error: unknown) => Promise<never> {
  return async (error) => {
    await file.close();
    throw error;
  };
}

/** Has `fill` make a file beside `path`, then renames it over `path`. */
async function replaceWith(path: string, fill: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    await fill(temporary);
    await nodeLowLevel.renameFile(temporary, path);
  } catch (error) {
    await fs.unlink(temporary).catch(ignoreMissing);
    throw error;
  }
}

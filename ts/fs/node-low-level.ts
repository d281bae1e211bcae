import fs, { type BigIntStats } from 'node:fs';
import { isAbsolute } from 'node:path';
import { promisify } from 'node:util';
import { errorCode, ignoreMissing } from './error-code.js';
import type { IEntryStats, ILowLevelAccess, IOpenFile } from './low-level-access.js';
import { syncDirectory } from './node-sync.js';
import { posixError } from './posix-error.js';
import { quickCall } from './quick-call.js';
import { whileInUse } from './while-in-use.js';

// Plain descriptors: a FileHandle costs more per call, and these run several times for each stored object.
const pooled = {
  open: promisify(fs.open),
  close: promisify(fs.close),
  futimes: promisify(fs.futimes),
  lstat: promisify(fs.lstat),
  realpath: promisify(fs.realpath.native),
};
const read = promisify(fs.read);
const write = promisify(fs.write);
const fsync = promisify(fs.fsync);

// Reads, large writes, renames and deletes always take the pool, since they often wait for the disk.
export const open = (path: string, flags: string | number): Promise<number> =>
  quickCall(
    () => fs.openSync(path, flags),
    () => pooled.open(path, flags),
  );
export const close = (descriptor: number): Promise<void> =>
  quickCall(
    () => fs.closeSync(descriptor),
    () => pooled.close(descriptor),
  );
const setTimes = (descriptor: number, time: number): Promise<void> =>
  quickCall(
    () => fs.futimesSync(descriptor, time, time),
    () => pooled.futimes(descriptor, time, time),
  );
const lstat = (path: string): Promise<BigIntStats | undefined> =>
  quickCall(
    () => fs.lstatSync(path, { bigint: true, throwIfNoEntry: false }),
    () => pooled.lstat(path, { bigint: true }),
  );
const realpath = (path: string): Promise<string> =>
  quickCall(
    () => fs.realpathSync.native(path),
    () => pooled.realpath(path),
  );
const rmdir = (path: string): Promise<void> =>
  quickCall(
    () => fs.rmdirSync(path),
    () => fs.promises.rmdir(path),
  );

/** Without O_NONBLOCK, opening a named pipe would wait for a writer. */
const READ_FLAGS = fs.constants.O_RDONLY | (fs.constants.O_NOFOLLOW ?? 0) | (fs.constants.O_NONBLOCK ?? 0);
const NOT_A_FILE = new Set(['ELOOP', 'EISDIR', 'ENXIO']);
const NOT_REMOVABLE = new Set(['ENOTEMPTY', 'EEXIST', 'ENOENT', 'ENOTDIR']);
const MAX_WRITE_BYTES = 1024 ** 3;
/** A write up to this size is only a short copy into the kernel's cache. */
export const SMALL_WRITE_BYTES = 32 * 1024;

let lastMicroseconds = 0;

/**
 * The kernel stamps files from a clock that ticks every few milliseconds, and reuses inodes, so two quick writes
 * could look alike. This gives each its own time, in seconds; the random part keeps processes apart.
 */
function uniqueTime(): number {
  const now = Date.now() * 1000;
  const isSameTick = lastMicroseconds >= now && lastMicroseconds < now + 1_000_000;
  lastMicroseconds = isSameTick ? lastMicroseconds + 2 : now + 2 + Math.floor(Math.random() * 500);
  // The middle of the microsecond, so that the float's rounding cannot put it in the one before.
  return (lastMicroseconds + 0.5) / 1e6;
}

function entryOf(stats: BigIntStats): IEntryStats {
  const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other';
  return { kind, size: Number(stats.size), modified: stats.mtimeNs, id: stats.ino.toString(16) };
}

/** The attributes of an open file are in memory, so this does not wait for the disk. */
function entryOfOpen(descriptor: number): IEntryStats {
  return entryOf(fs.fstatSync(descriptor, { bigint: true }));
}

class OpenFile implements IOpenFile {
  /** Closing waits for it: a descriptor's number is reused at once, and a late read would get another file. */
  #reading: Promise<unknown> | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly descriptor: number,
    readonly stats: IEntryStats,
  ) {}

  read(position: number, length: number): Promise<Uint8Array> {
    if (this.#closing) return Promise.reject(new Error('EBADF: the file has been closed'));
    const reading = this.#fill(Buffer.allocUnsafeSlow(length), position);
    this.#reading = Promise.allSettled([this.#reading, reading]).then(() => {});
    return reading;
  }

  close(): Promise<void> {
    this.#closing ??= Promise.resolve(this.#reading).then(() => close(this.descriptor));
    return this.#closing;
  }

  async #fill(buffer: Buffer, position: number): Promise<Uint8Array> {
    for (let filled = 0; filled < buffer.length; ) {
      const { bytesRead } = await read(this.descriptor, buffer, filled, buffer.length - filled, position + filled);
      if (bytesRead === 0) return new Uint8Array(buffer.subarray(0, filled));
      filled += bytesRead;
    }
    return buffer;
  }
}

/** A write to a pipe or a device can wait for as long as its reader likes, so it is never made directly. */
export async function writeAll(descriptor: number, bytes: Uint8Array, isRegularFile = true): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    const length = Math.min(bytes.length - done, MAX_WRITE_BYTES);
    const inPool = async (): Promise<number> => (await write(descriptor, bytes, done, length)).bytesWritten;
    done += await (length > SMALL_WRITE_BYTES || !isRegularFile
      ? inPool()
      : quickCall(() => fs.writeSync(descriptor, bytes, done, length), inPool));
  }
}

function ignoreUnreachable(error: unknown): undefined {
  return errorCode(error) === 'ELOOP' ? undefined : ignoreMissing(error);
}

function isWindowsRefusal(error: unknown): boolean {
  return process.platform === 'win32' && errorCode(error) === 'EPERM';
}

/** Windows has one code for a target that is in use and for one that is a directory, which no wait would change. */
function rename(from: string, to: string): Promise<void> {
  return fs.promises.rename(from, to).catch(async (error) => {
    if (!isWindowsRefusal(error)) throw error;
    const [source, target] = await Promise.all([from, to].map((path) => lstat(path).catch(() => undefined)));
    throw target?.isDirectory() && source?.isFile() ? posixError('EISDIR', 'rename', from, to) : error;
  });
}

export const nodeLowLevel: ILowLevelAccess = {
  realPathFixesCase: process.platform === 'win32' || process.platform === 'darwin',

  realPath: (path) => whileInUse(() => realpath(path)).catch(ignoreUnreachable),

  lookUp: (path) => whileInUse(() => lstat(path)).then((stats) => stats && entryOf(stats), ignoreUnreachable),

  async openFile(path) {
    let descriptor: number;
    try {
      descriptor = await whileInUse(() => open(path, READ_FLAGS));
    } catch (error) {
      return NOT_A_FILE.has(errorCode(error) ?? '') ? undefined : ignoreMissing(error);
    }
    let file: OpenFile | undefined;
    try {
      const stats = entryOfOpen(descriptor);
      if (stats.kind === 'file') file = new OpenFile(descriptor, stats);
      return file;
    } finally {
      if (!file) await close(descriptor);
    }
  },

  async createFile(path, content, sync) {
    const descriptor = await whileInUse(() => open(path, 'wx'));
    try {
      try {
        if (ArrayBuffer.isView(content)) await writeAll(descriptor, content);
        else for await (const chunk of content) await writeAll(descriptor, chunk);
        const time = uniqueTime();
        // Some mounts let anyone write and nobody set times. The kernel's time has to do there.
        await setTimes(descriptor, time).catch(() => {});
        if (sync) await fsync(descriptor);
        return entryOfOpen(descriptor);
      } finally {
        await close(descriptor);
      }
    } catch (error) {
      await fs.promises.rm(path, { force: true });
      throw error;
    }
  },

  renameFile: (from, to) => whileInUse(() => rename(from, to)),

  setMode: (path, mode) => fs.promises.chmod(path, mode),

  linkFile: (from, to) => fs.promises.link(from, to),

  readLink: (path) => fs.promises.readlink(path),

  createLink: (text, path, toDirectory) =>
    fs.promises.symlink(text, path, toDirectory ? 'dir' : 'file').catch((error) => {
      // A symbolic link needs a privilege there, and a junction does not. It can hold only a directory's absolute path.
      if (!isWindowsRefusal(error) || !toDirectory || !isAbsolute(text)) throw error;
      return fs.promises.symlink(text, path, 'junction');
    }),

  async removeEmptyDirectory(path) {
    try {
      await rmdir(path);
      return true;
    } catch (error) {
      if (NOT_REMOVABLE.has(errorCode(error) ?? '')) return false;
      throw error;
    }
  },

  syncDirectory,
};

import fs, { type Stats } from 'node:fs';
import { basename, dirname, isAbsolute, sep } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from './error-code.js';
import { close, nodeLowLevel, writeAll } from './node-low-level.js';
import { lstatIfThere, statIfThere } from './node-stats.js';
import { posixError } from './posix-error.js';

const fchmod = promisify(fs.fchmod);
const fchown = promisify(fs.fchown);
/** Creating and truncating can wait for the disk, so they take the thread pool. */
const openToWrite = promisify(fs.open);

export const PERMISSIONS = 0o7777;
const TEMPORARY_NAME = /^\.smartfs-[0-9a-f-]{26,}(\.new|\.old)?\.tmp$/;

/** Whether the path is that of a file which `replaceWith` is filling, or one that a transaction works with. */
export function isTemporary(path: string): boolean {
  return path.endsWith('.tmp') && TEMPORARY_NAME.test(basename(path));
}

export function temporaryBeside(path: string): string {
  return beside(path, `.smartfs-${crypto.randomUUID()}.tmp`);
}

/** Not `join`, which would resolve a `..` that follows a link differently from the kernel. */
function beside(path: string, name: string): string {
  const folder = dirname(path);
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Makes an error about a temporary file name the path that the user knows. */
export function blamePath(error: unknown, temporary: string, path: string): void {
  if (!(error instanceof Error)) return;
  error.message = error.message.replace(temporary, () => path);
  if ('path' in error && error.path === temporary) error.path = path;
}

/** Overwrites ('w') or appends ('a'). A mode is set exactly, and before the content is there to be read. */
export async function writeInPlace(path: string, bytes: Uint8Array, flag: 'w' | 'a', mode?: number): Promise<void> {
  const descriptor = await openToWrite(path, flag, mode);
  try {
    const isRegularFile = fs.fstatSync(descriptor).isFile();
    if (mode !== undefined && isRegularFile) await setMode(descriptor, mode);
    await writeAll(descriptor, bytes, isRegularFile);
  } finally {
    await close(descriptor);
  }
}

/**
 * Replaces a file in one step. A link stays, and its target changes.
 * The file keeps its mode unless given one, and its owner where the process may set it.
 */
export async function writeAtomically(path: string, bytes: Uint8Array, mode?: number): Promise<void> {
  const { path: target, stats: old } = await writtenEntry(path);
  if (old?.isDirectory()) throw posixError('EISDIR', 'open', path);
  // A device or a pipe has no content to replace, and must not become a plain file.
  if (old && !old.isFile()) return writeInPlace(target, bytes, 'w');
  const wanted = mode ?? old?.mode;
  await replaceWith(target, async (temporary) => {
    const descriptor = await openToWrite(temporary, 'wx', wanted === undefined ? undefined : wanted & PERMISSIONS);
    try {
      if (old) await keepOwner(descriptor, old);
      await writeAll(descriptor, bytes);
      if (wanted !== undefined) await setMode(descriptor, wanted);
    } finally {
      await close(descriptor);
    }
  });
}

/** Has `fill` make a file beside `path`, then renames it over `path`. Errors name `path`, and leave nothing behind. */
export async function replaceWith(path: string, fill: (temporary: string) => Promise<void>): Promise<void> {
  const temporary = temporaryBeside(path);
  try {
    await fill(temporary);
    await nodeLowLevel.renameFile(temporary, path);
  } catch (error) {
    // The first error is the one that explains the failure.
    await fs.promises.unlink(temporary).catch(() => {});
    blamePath(error, temporary, path);
    throw error;
  }
}

/** The entry that writing to `path` changes: a link's target, whether or not that exists. */
export async function writtenEntry(path: string): Promise<{ path: string; stats: Stats | undefined }> {
  const stats = await lstatIfThere(path).catch((error) => {
    throw errorCode(error) === 'ENAMETOOLONG' ? posixError('ENAMETOOLONG', 'open', path) : error;
  });
  if (!stats?.isSymbolicLink()) return { path, stats };
  // Throws ELOOP for a circle of links, so the recursion below ends.
  const linked = await statIfThere(path);
  if (linked) return { path: linked.isFile() ? await fs.promises.realpath(path) : path, stats: linked };
  const target = await fs.promises.readlink(path);
  return writtenEntry(isAbsolute(target) ? target : beside(path, target));
}

/** The mode given to `open` is cut by the umask, and ignored for a file that exists. */
async function setMode(descriptor: number, mode: number): Promise<void> {
  if ((fs.fstatSync(descriptor).mode ^ mode) & PERMISSIONS) await fchmod(descriptor, mode & PERMISSIONS);
}

async function keepOwner(descriptor: number, old: Stats): Promise<void> {
  const { uid, gid } = fs.fstatSync(descriptor);
  if (uid === old.uid && gid === old.gid) return;
  await fchown(descriptor, old.uid, old.gid).catch((error) => {
    if (!['EPERM', 'EINVAL', 'ENOTSUP'].includes(errorCode(error) ?? '')) throw error;
  });
}

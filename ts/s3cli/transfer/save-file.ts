import type { Stats } from 'node:fs';
import { type FileHandle, link, lstat, mkdir, open, rm, unlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { CliError, codeOf } from '../cli-error.js';
import { renamePatiently } from '../rename-patiently.js';
import { isPlainName } from './local-name.js';
import { partialBeside } from './partial-file.js';

const WRITE_BYTES = 1024 * 1024;

export interface DownloadTarget {
  /** A folder that the user named. It may be a link, and is created if it is missing. */
  root: string;
  /** Below the root, with `/` between folders. It may come from a key: one that would leave the root is `InvalidName`. */
  path: string;
}

/** A place that a file may be written to. */
export interface FilePlan {
  root: string;
  path: string;
  /** The folders between the root and the file that are not there yet, outermost first. */
  missing: string[];
  overwrite: boolean;
  existing?: Stats;
}

/** Changes nothing. No link below the root is followed: one at the path itself counts as an existing file. */
export async function planFile(target: DownloadTarget, overwrite: boolean): Promise<FilePlan> {
  const names = target.path.split('/');
  if (!names.every((name) => isPlainName(name))) {
    throw new CliError('InvalidName', 'No file in the target folder can have this path', {
      details: { Path: target.path },
      help: 'Pull this key by itself, and name the file with --output',
    });
  }
  const root = resolve(target.root);
  const missing: string[] = [];
  let folder = root;
  for (const name of names.slice(0, -1)) {
    folder = join(folder, name);
    if (missing.length > 0 || !(await hasFolder(folder))) missing.push(folder);
  }
  const path = join(root, ...names);
  const existing = missing.length > 0 ? undefined : await statIfThere(path);
  if (existing && !existing.isFile() && !existing.isSymbolicLink()) {
    throw new CliError('FileExists', 'A folder or device is in the way', {
      details: { Path: path },
      help: 'Choose another path with --output, or "--output -" for stdout',
    });
  }
  if (existing && !overwrite) throw alreadyExists(path);
  return { root, path, missing, overwrite, existing };
}

/** Writes a file that appears whole or not at all, and gives its size. The chunks must not change afterwards. */
export async function saveFile(plan: FilePlan, content: AsyncIterable<Uint8Array>): Promise<number> {
  const { path, overwrite } = plan;
  const partial = partialBeside(path);
  const file = await create(plan, partial);
  try {
    let size: number;
    try {
      size = await writeAll(file, content);
      // Without this, a power cut could leave the name with part of the content, or none.
      await file.datasync();
    } finally {
      await file.close();
    }
    if (overwrite) renamePatiently(partial, path);
    else await publish(partial, path);
    return size;
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

async function create({ root, missing, existing }: FilePlan, partial: string): Promise<FileHandle> {
  if (missing.length > 0) await mkdir(root, { recursive: true });
  for (const folder of missing) {
    await mkdir(folder).catch(async (error: unknown) => {
      if (codeOf(error) !== 'EEXIST' || !(await hasFolder(folder))) throw error;
    });
  }
  // A private file stays private when it is replaced.
  const mode = existing?.isFile() ? existing.mode & 0o777 : undefined;
  return open(partial, 'wx', mode).catch(async (error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    await mkdir(root, { recursive: true });
    return open(partial, 'wx', mode);
  });
}

/** One batch is written while the next is gathered. */
async function writeAll(file: FileHandle, content: AsyncIterable<Uint8Array>): Promise<number> {
  let batch: Uint8Array[] = [];
  let size = 0;
  let sent = 0;
  let writing: Promise<void> | undefined;
  for await (const chunk of content) {
    batch.push(chunk);
    size += chunk.length;
    if (size - sent < WRITE_BYTES) continue;
    await writing;
    writing = writeBatch(file, batch, size - sent);
    writing.catch(() => {});
    batch = [];
    sent = size;
  }
  await writing;
  if (size > sent) await writeBatch(file, batch, size - sent);
  return size;
}

/** A disk that fills up takes part of a write, and says why only at the next. */
async function writeBatch(file: FileHandle, batch: Uint8Array[], length: number): Promise<void> {
  const { bytesWritten } = await file.writev(batch);
  if (bytesWritten < length) await file.writeFile(Buffer.concat(batch).subarray(bytesWritten));
}

/** Unlike a rename, a hard link fails if a file has appeared in the meantime. */
async function publish(partial: string, path: string): Promise<void> {
  try {
    await link(partial, path).then(
      () => unlink(partial),
      async (error: unknown) => {
        if (codeOf(error) === 'EEXIST') throw error;
        // FAT and many network drives have no hard links: claim the name, then move over the claim.
        await (await open(path, 'wx')).close();
        try {
          renamePatiently(partial, path);
        } catch (failure) {
          await rm(path, { force: true });
          throw failure;
        }
      },
    );
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? alreadyExists(path) : error;
  }
}

/** False where nothing has the name. Anything but a real folder is an error. */
async function hasFolder(path: string): Promise<boolean> {
  const stats = await statIfThere(path);
  if (!stats || stats.isDirectory()) return stats !== undefined;
  throw new CliError('FileExists', `A ${stats.isSymbolicLink() ? 'link' : 'file'} is where a folder is needed`, {
    details: { Path: path },
    help: 'Move it away, or choose another target folder',
  });
}

function statIfThere(path: string): Promise<Stats | undefined> {
  return lstat(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    return undefined;
  });
}

function alreadyExists(path: string): CliError {
  return new CliError('FileExists', 'The file already exists', {
    details: { Path: path },
    help: 'Pass --force to overwrite it, or choose another path with --output',
  });
}

import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import { errorCode, ignoreMissing } from '../error-code.js';

export interface IFileRecipe {
  /** A file to start as a copy of. The kernel copies it, so it never passes through memory. */
  base?: string;
  /** Follow the base. */
  chunks: Uint8Array[];
  /** Exact, whatever the umask. */
  mode?: number;
  owner?: { uid: number; gid: number };
  times?: { atimeMs: number; mtimeMs: number };
}

/** What mounts without owners or modes answer, and what a user who may not give a file away is told. */
const NOT_SETTABLE = new Set(['EPERM', 'ENOTSUP', 'EINVAL', 'ENOSYS']);

function unlessNotSettable(error: unknown): void {
  if (!NOT_SETTABLE.has(errorCode(error) ?? '')) throw error;
}

export async function removeIfThere(path: string): Promise<void> {
  await fs.unlink(path).catch(ignoreMissing);
}

/** Creates the file with its base. Until `finishFile`, one with a mode of its own is readable by its owner alone. */
export async function startFile(path: string, { base, mode }: IFileRecipe): Promise<fs.FileHandle> {
  if (base === undefined) return fs.open(path, 'wx', mode === undefined ? 0o666 : 0o600);
  await fs.copyFile(base, path, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
  await fs.chmod(path, 0o600).catch(unlessNotSettable);
  return fs.open(path, 'a');
}

/** Adds the chunks and attributes, flushes and closes. */
export async function finishFile(file: fs.FileHandle, { chunks, mode, owner, times }: IFileRecipe): Promise<void> {
  try {
    for (const chunk of chunks) await file.writeFile(chunk);
    // A change of owner clears the set-user-ID bit, so the mode comes second.
    if (owner) await file.chown(owner.uid, owner.gid).catch(unlessNotSettable);
    if (mode !== undefined) await file.chmod(mode & 0o7777).catch(unlessNotSettable);
    if (times) await file.utimes(times.atimeMs / 1000, times.mtimeMs / 1000);
    await file.sync();
  } finally {
    await file.close();
  }
}

export async function writeNewFile(path: string, recipe: IFileRecipe): Promise<void> {
  await finishFile(await startFile(path, recipe), recipe);
}

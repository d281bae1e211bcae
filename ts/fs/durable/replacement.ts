import { constants } from 'node:fs';
import fs from 'node:fs/promises';
import { errorCode } from '../error-code.js';
import { nodeLowLevel } from '../node-low-level.js';
import { blamePath, temporaryBeside, writtenEntry } from '../node-write.js';
import { posixError } from '../posix-error.js';
import { finishFile, type IFileRecipe, removeIfThere, startFile } from './new-file.js';
import { syncParents } from './sync.js';

/** A file that is written beside its path, and takes the path's place when it is whole and flushed. */
export interface IReplacement {
  write(chunk: Uint8Array): Promise<void>;
  /** Flushes the file, renames it, and flushes its folder. */
  finish(): Promise<void>;
  discard(): Promise<void>;
}

/** Starts to replace the content at `path`, keeping its links, owner and mode unless the recipe has a mode. */
export async function replaceContent(path: string, recipe: IFileRecipe, exclusive = false): Promise<IReplacement> {
  const entry = await writtenEntry(path);
  const { stats } = entry;
  if (stats && exclusive) throw posixError('EEXIST', 'write', path);
  if (stats && !stats.isFile()) return writeInPlace(path, recipe);
  // A rename would get past a read-only file.
  if (stats) await fs.access(path, constants.W_OK);
  return replaceEntry(entry.path, { ...recipe, mode: recipe.mode ?? stats?.mode, owner: stats }, exclusive);
}

/** Starts to replace whatever is at `path` itself. */
export async function replaceEntry(path: string, recipe: IFileRecipe, exclusive = false): Promise<IReplacement> {
  const temporary = temporaryBeside(path);
  let file: fs.FileHandle | undefined;
  const discard = async (): Promise<void> => {
    await file?.close().catch(() => {});
    await removeIfThere(temporary).catch(() => {});
  };
  const fail = async (error: unknown): Promise<never> => {
    await discard();
    blamePath(error, temporary, path);
    throw error;
  };
  const opened = await startFile(temporary, recipe).catch(fail);
  file = opened;
  return {
    write: (chunk) => opened.writeFile(chunk).catch(fail),
    async finish() {
      await finishFile(opened, recipe).catch(fail);
      await (exclusive ? renameIfFree(temporary, path) : nodeLowLevel.renameFile(temporary, path)).catch(fail);
      await syncParents(path);
    },
    discard,
  };
}

/** A hard link is refused atomically where the name is taken. Without hard links the earlier look has to do. */
async function renameIfFree(from: string, to: string): Promise<void> {
  try {
    await fs.link(from, to);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') throw posixError('EEXIST', 'write', to);
    return nodeLowLevel.renameFile(from, to);
  }
  await fs.unlink(from);
}

/** A device or a pipe must stay what it is, and has nothing to flush. A folder fails here with EISDIR. */
async function writeInPlace(path: string, { base, chunks }: IFileRecipe): Promise<IReplacement> {
  const file = await fs.open(path, 'w');
  const write = (chunk: Uint8Array): Promise<void> =>
    file.writeFile(chunk).catch((error) => file.close().then(() => Promise.reject(error)));
  return {
    write,
    async finish() {
      try {
        if (base) for await (const chunk of (await fs.open(base)).createReadStream()) await write(chunk);
        for (const chunk of chunks) await write(chunk);
      } finally {
        await file.close();
      }
    },
    discard: () => file.close(),
  };
}

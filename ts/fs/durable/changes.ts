import fs from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, ignoreMissing } from '../error-code.js';
import { nodeLowLevel } from '../node-low-level.js';
import { temporaryBeside, writtenEntry } from '../node-write.js';
import { posixError } from '../posix-error.js';
import type { ICopyOptions } from '../types.js';
import { finishFile, removeIfThere } from './new-file.js';
import { type IReplacement, replaceContent, replaceEntry } from './replacement.js';
import { makeFolders, syncExisting, syncParents } from './sync.js';

// The single changes of the durable provider. Each is on the disk when it returns.

/** Makes missing folders, as the published package's Rust provider does for a write. */
export async function startWrite(path: string, chunks: Uint8Array[], mode?: number): Promise<IReplacement> {
  await makeFolders(dirname(path)).catch((error) => {
    throw errorCode(error) === 'EEXIST' ? posixError('ENOTDIR', 'open', path) : error;
  });
  return replaceContent(path, { chunks, mode });
}

export async function append(path: string, content: Uint8Array, mode?: number): Promise<void> {
  const entry = await writtenEntry(path);
  if (entry.stats && !entry.stats.isFile()) return fs.appendFile(path, content);
  await finishFile(await fs.open(path, 'a', mode), { chunks: [content], mode });
  await syncParents(entry.path);
}

export async function copy(from: string, to: string, options?: ICopyOptions): Promise<void> {
  const source = await fs.stat(from);
  if (source.isDirectory()) throw posixError('EISDIR', 'copyfile', from);
  const recipe = { base: from, chunks: [], mode: source.mode, times: options?.preserveTimestamps ? source : undefined };
  await (await replaceContent(to, recipe, options?.overwrite === false)).finish();
}

/** Across devices the source is deleted only once the target is on its disk, so a crash leaves one or both. */
export async function move(from: string, to: string, options?: ICopyOptions): Promise<void> {
  const source = await fs.lstat(from);
  const isExclusive = options?.overwrite === false;
  if (isExclusive && (await fs.lstat(to).catch(ignoreMissing))) throw posixError('EEXIST', 'move', to);
  if (source.isFile()) await syncExisting(from);
  try {
    await nodeLowLevel.renameFile(from, to);
  } catch (error) {
    if (errorCode(error) !== 'EXDEV' || !(source.isFile() || source.isSymbolicLink())) throw error;
    const recipe = { base: from, chunks: [], mode: source.mode, owner: source, times: source };
    if (source.isFile()) await (await replaceEntry(to, recipe, isExclusive)).finish();
    else await copyLink(from, to);
    await fs.unlink(from);
    return syncParents(from);
  }
  await syncParents(to, from);
}

async function copyLink(from: string, to: string): Promise<void> {
  const temporary = temporaryBeside(to);
  await fs.symlink(await fs.readlink(from), temporary);
  await nodeLowLevel.renameFile(temporary, to).finally(() => removeIfThere(temporary));
  await syncParents(to);
}

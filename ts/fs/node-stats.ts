import fs, { type Stats } from 'node:fs';
import { ignoreMissing } from './error-code.js';
import { quickCall } from './quick-call.js';
import type { IFileStats } from './types.js';

/** Follows links. */
export function stat(path: string): Promise<Stats> {
  return quickCall(
    () => fs.statSync(path),
    () => fs.promises.stat(path),
  );
}

/** Follows links. Undefined if nothing is there. */
export function statIfThere(path: string): Promise<Stats | undefined> {
  return quickCall(
    () => fs.statSync(path, { throwIfNoEntry: false }),
    () => fs.promises.stat(path),
  ).catch(ignoreMissing);
}

/** Describes a link itself. Undefined if nothing is there. */
export function lstatIfThere(path: string): Promise<Stats | undefined> {
  return quickCall(
    () => fs.lstatSync(path, { throwIfNoEntry: false }),
    () => fs.promises.lstat(path),
  ).catch(ignoreMissing);
}

export function statsOf(stats: Stats): IFileStats {
  const { size, birthtime, mtime, atime, mode } = stats;
  const isFile = stats.isFile();
  const isDirectory = stats.isDirectory();
  return { size, birthtime, mtime, atime, mode, isFile, isDirectory, isSymbolicLink: stats.isSymbolicLink() };
}

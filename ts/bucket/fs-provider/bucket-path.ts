import { posix } from 'node:path';

// Paths are spelled as on the memory provider, where `..` stops at the root.
export { isBelow, memoryPath as bucketPath } from '../../fs/index.js';

/** The empty object that keeps a folder, on a store that cannot hold a key ending with a slash. */
export const PLACEHOLDER = '.smartfs-folder';

/** Whether a path can have this between two slashes. Keys that other programs wrote may hold anything. */
export function isName(name: string): boolean {
  return name !== '' && name !== '.' && name !== '..' && name !== PLACEHOLDER && !/[\\\0]/.test(name);
}

/** Of a name, or of a key's last segment: whether the object only stands for its folder. */
export function isMarker(name: string): boolean {
  return name === '' || name === PLACEHOLDER;
}

/** Nearest first, without the root. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let folder = posix.dirname(path); folder !== '/'; folder = posix.dirname(folder)) folders.push(folder);
  return folders;
}

import { posix } from 'node:path';

/** The empty object that keeps a folder, on a store that cannot hold a key ending with a slash. */
export const PLACEHOLDER = '.smartfs-folder';

/** A backslash, or an empty, `.` or `..` name. */
const UNTIDY = /\\|\/\.{0,2}(?:\/|$)/;

/** The one spelling of a path, the same as on the memory provider. `..` stops at the root. */
export function bucketPath(path: string): string {
  if (path[0] === '/' && !UNTIDY.test(path)) return path;
  return posix.resolve('/', path.replaceAll('\\', '/'));
}

/** Whether a path can have this between two slashes. Keys that other programs wrote may hold anything. */
export function isName(name: string): boolean {
  return name !== '' && name !== '.' && name !== '..' && name !== PLACEHOLDER && !/[\\\0]/.test(name);
}

/** Of a name, or of a key's last segment: whether the object only stands for its folder. */
export function isMarker(name: string): boolean {
  return name === '' || name === PLACEHOLDER;
}

export function isBelow(path: string, folder: string): boolean {
  return path !== folder && (folder === '/' || path.startsWith(`${folder}/`));
}

/** Nearest first, without the root. */
export function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let folder = posix.dirname(path); folder !== '/'; folder = posix.dirname(folder)) folders.push(folder);
  return folders;
}

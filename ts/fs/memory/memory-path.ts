import { posix } from 'node:path';

/** A backslash, or an empty, `.` or `..` name. */
const UNTIDY = /\\|\/\.{0,2}(?:\/|$)/;

/** The one spelling of a path: absolute, with single forward slashes between plain names. */
export function memoryPath(path: string): string {
  if (path[0] === '/' && !UNTIDY.test(path)) return path;
  return posix.resolve('/', path.replaceAll('\\', '/'));
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf('/') || 1);
}

export function childPath(directory: string, name: string): string {
  return directory === '/' ? `/${name}` : `${directory}/${name}`;
}

export function isBelow(path: string, directory: string): boolean {
  return directory === '/' ? path !== '/' : path[directory.length] === '/' && path.startsWith(directory);
}

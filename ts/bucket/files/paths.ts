import { posix } from 'node:path';
import { StorageError } from '../../storage/index.js';
import { printable } from '../../text/index.js';
import type { Directory } from './directory.js';

export const TRASH = '.trash/';

/** A path from the bucket's root, or from `directory`. The spelling is the published package's. */
export interface IPathDecriptor {
  path?: string;
  directory?: Directory;
}

/** The key that a descriptor names. A leading `/` means the bucket's root; a path alone is otherwise exact. */
export function resolvePath({ path, directory }: IPathDecriptor): string {
  if (directory && !path) return directory.getBasePath();
  checkPath(path);
  if (path.startsWith('/')) return path.slice(1);
  return directory ? joinPath(directory.getBasePath(), path) : path;
}

/** Resolves `.`, `..` and `//` in `path`. `base` is empty or ends with `/`, and stays exact unless `path` climbs out. */
export function joinPath(base: string, path: string): string {
  checkPath(path);
  const relative = posix.normalize(`./${path}`);
  const climbs = relative === '..' || relative.startsWith('../');
  const joined = climbs ? posix.join(base, relative) : relative;
  return (climbs ? '' : base) + (joined === '.' || joined === './' ? '' : joined);
}

/** The prefix of every key in the folder at `path`. Its `/` is what keeps `a` apart from `ab/`. */
export function folderPrefix(path: string): string {
  return path === '' || path.endsWith('/') ? path : `${path}/`;
}

/** A path as messages show it. */
export function quotePath(path: string): string {
  return `'${printable(path)}'`;
}

function checkPath(path: unknown): asserts path is string {
  if (typeof path === 'string' && path !== '') return;
  throw new StorageError('InvalidArgument', 'You must specify either a path or a directory. A path is non-empty text.');
}

import { posix } from 'node:path';
import { StorageError } from '../storage/index.js';

/** A path, from the bucket's root or from a directory. The name is spelt as the published package spells it. */
export interface IPathDecriptor {
  path?: string;
  directory?: { getBasePath(): string };
}

/** One leading slash is dropped, and makes the path start at the root whatever the directory. */
export function keyOf({ path, directory }: IPathDecriptor): string {
  if (path !== undefined && typeof path !== 'string') throw new StorageError('InvalidArgument', 'A path is a string.');
  if (!path) {
    if (directory) return directory.getBasePath();
    throw new StorageError('InvalidArgument', 'You must specify either a path or a directory.');
  }
  if (path.startsWith('/')) return path.slice(1);
  return directory ? posix.join(directory.getBasePath(), path) : path;
}

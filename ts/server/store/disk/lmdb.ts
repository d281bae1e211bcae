import { createRequire } from 'node:module';
import { toNamespacedPath } from 'node:path';
import type { Key, RootDatabase, RootDatabaseOptions } from 'lmdb';

/** Opens or creates the database in the file at an absolute path. */
export function openLmdb<K extends Key>(path: string, options?: RootDatabaseOptions): RootDatabase<unknown, K> {
  // Required, not imported: the package's CommonJS build is one file, and loads faster than its many ES modules.
  const { open } = createRequire(import.meta.url)('lmdb') as typeof import('lmdb');
  return open<unknown, K>({
    ...options,
    // LMDB hands the path to Windows as it is, and only this form may be longer than 260 characters there.
    path: toNamespacedPath(path),
    // By default a commit is visible, and its promise resolves, before it is flushed.
    overlappingSync: false,
  });
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** Where a project's caches may be. The first needs a node_modules, which we do not create. */
export const CACHE_FOLDERS = ['node_modules/.cache/tstest', '.nogit/tstest-cache'] as const;

export function cacheFolderOf(cwd: string): string {
  return join(cwd, CACHE_FOLDERS[existsSync(join(cwd, 'node_modules')) ? 0 : 1]);
}

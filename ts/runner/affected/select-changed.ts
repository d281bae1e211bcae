import { statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { PlannedFile } from '../discover/plan-files.js';
import type { RunOptions } from '../run-options.js';
import type { Workbench } from '../workbench.js';
import { DependencyIndex } from './dependency-index.js';
import { gitChanges } from './git-changes.js';

/** The files that git's changes affect. It leaves the imports of all `files` in `index`. */
export async function selectChanged(
  files: PlannedFile[],
  { changed, snapshotDir }: RunOptions,
  workbench: Workbench,
  index: DependencyIndex = new DependencyIndex(workbench),
): Promise<PlannedFile[]> {
  const changes = gitChanges(typeof changed === 'string' ? changed : undefined, workbench);
  await index.update(files);
  const snapshots = snapshotDir && join(resolve(workbench.cwd, snapshotDir), sep);
  if (snapshots && changes.some(({ path, type }) => type !== 'added' && path.startsWith(snapshots))) return files;

  // Git names a changed submodule or nested repository by its folder alone.
  const folders = changes.filter(({ path, type }) => type !== 'removed' && isFolder(path));
  for (const path of folders.length > 0 ? index.paths() : []) {
    if (folders.some((folder) => path.startsWith(folder.path + sep))) changes.push({ path, type: 'edited' });
  }
  const affected = new Set(index.affected(files, changes));
  return files.filter((planned) => affected.has(planned) || planned.file.runtime === 'tap');
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

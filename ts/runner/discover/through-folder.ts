import { realpathSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

function leadsTo(path: string, folder: string): boolean {
  try {
    return realpathSync.native(path) === folder;
  } catch {
    return false;
  }
}

/**
 * Spells an absolute path by way of `folder`, a real path, if it passes through that folder under another name: /tmp for
 * /private/tmp on macOS, or `c:` for `C:` on Windows. A file's name in reports, and its snapshots, depend on the spelling.
 */
export function throughFolder(path: string, folder: string): string {
  if (path.startsWith(join(folder, sep))) return path;
  for (let start = path; dirname(start) !== start; start = dirname(start)) {
    if (leadsTo(start, folder)) return join(folder, path.slice(start.length));
  }
  return path;
}

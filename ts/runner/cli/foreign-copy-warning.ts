import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readManifest } from '../compile/project.js';
import { kitRoot } from '../kit.js';

/** The warning for a copy that is installed elsewhere and runs inside this package's own repository. */
export function foreignCopyWarning(cwd: string): string | undefined {
  let folder = cwd;
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  try {
    if (readManifest(join(folder, 'package.json')).name !== 'tstest-kit') return undefined;
  } catch {
    return undefined;
  }
  if (realpathSync.native(folder) === realpathSync.native(kitRoot)) return undefined;
  return `this is the copy installed in ${kitRoot}, so the runner in this repository is not the one that runs. Use \`node cli.js\` or \`npm test\` instead.`;
}

import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { kitRoot } from '../runner/project.js';

export const manifest = JSON.parse(readFileSync(join(kitRoot, 'package.json'), 'utf8'));

/** Lays out these paths of the package as an install would, with only the declared dependencies, and no network. */
export function installInto(cwd, paths, alsoInstalled = []) {
  for (const path of paths)
    cpSync(join(kitRoot, path), join(cwd, 'node_modules/tstest-kit', path), { recursive: true });
  for (const name of [...Object.keys(manifest.dependencies), ...alsoInstalled]) {
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
    symlinkSync(join(kitRoot, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
}

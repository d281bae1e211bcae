import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

interface Manifest {
  version: string;
  exports: Record<string, string | { default: string }>;
}

function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  // Spelled as the compiler spells paths: on Windows, a module's URL keeps the `c:` that Node was started with.
  return realpathSync.native(folder);
}

/** Where this copy of the package is installed. */
export const kitRoot: string = findRoot();
export const kitDist: string = join(kitRoot, 'dist');

const manifest: Manifest = JSON.parse(readFileSync(join(kitRoot, 'package.json'), 'utf8'));
export const kitVersion: string = manifest.version;

function listAliases(): Record<string, string> {
  const aliases: Record<string, string> = Object.create(null);
  for (const [subpath, target] of Object.entries(manifest.exports)) {
    if (typeof target === 'string') continue;
    for (const name of ['tstest-kit', '@git.zone/tstest'])
      aliases[name + subpath.slice(1)] = join(kitRoot, target.default);
  }
  aliases['@push.rocks/tapbundle'] = aliases['tstest-kit/tapbundle'];
  aliases['@push.rocks/tapbundle/node'] = aliases['tstest-kit/tapbundle_node'];
  return aliases;
}

/** The imports that fall back to this copy when the project under test has not installed them, and their files. */
export const kitAliases: Readonly<Record<string, string>> = listAliases();

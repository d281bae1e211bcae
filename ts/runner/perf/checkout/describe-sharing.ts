import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readManifest } from '../../compile/project.js';
import type { Links } from './link-packages.js';

const LOCKFILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'pnpm-lock.yaml',
  'yarn.lock',
  'bun.lock',
  'bun.lockb',
  'deno.lock',
];
/** A tarball is no source folder, and a change of it shows in the lockfile. */
const LOCAL_FOLDER = /^(?:file|workspace|link):(?!.*\.(?:tgz|tar\.gz|tar)$)/;
const ADVICE = `To give the base packages of its own, pass --base-install, as in --base-install "npm ci".`;

function dependenciesOf(folder: string): [name: string, range: unknown][] {
  try {
    const manifest = readManifest(join(folder, 'package.json'));
    const kinds = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
    return kinds
      .filter((kind) => kind !== 'devDependencies' || !folder.includes('node_modules'))
      .flatMap((kind) => Object.entries(manifest[kind] ?? {}));
  } catch {
    return [];
  }
}

/** Warnings about what the sides share though it differs, or may: a change in it cannot show. */
export function describeSharing(cwd: string, root: string, copy: string, { own, shared }: Links): string[] {
  const folders = [relative(root, cwd) || '.'];
  while (folders[0] !== '.') folders.unshift(dirname(folders[0]));
  const read = (path: string): string => (existsSync(path) ? readFileSync(path, 'latin1').replaceAll('\r', '') : '');

  const lockfiles = folders
    .flatMap((folder) => LOCKFILES.map((name) => join(folder, name)))
    // One that only the work tree has is more likely ignored than new.
    .filter((path) => existsSync(join(copy, path)) && read(join(copy, path)) !== read(join(root, path)))
    .map((path) => `${path} differs in the base, yet both sides ran with the packages that are installed now.`);
  const copies = folders
    .flatMap((folder) => dependenciesOf(join(root, folder)))
    .filter(([name, range]) => LOCAL_FOLDER.test(String(range)) && shared.has(name))
    .map(([name]) => `Both sides ran the same ${name}, because it is not installed as a link into the repository.`);
  const leaks = [...(own.size > 0 ? shared : [])].flatMap(([name, folder]) =>
    dependenciesOf(folder)
      .filter(([needed]) => own.has(needed))
      .map(([needed]) => `The installed ${name} loads the work tree's ${needed} on both sides.`),
  );
  return [...new Set([...lockfiles, ...copies, ...leaks])].map((warning) => `${warning} ${ADVICE}`);
}

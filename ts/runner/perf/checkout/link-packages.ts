import {
  copyFileSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  statSync,
  symlinkSync,
  unlinkSync,
} from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { isInside } from './is-inside.js';

/** The names that lead to the base's copy of a workspace package, and the packages that both sides share. */
export interface Links {
  own: Set<string>;
  /** Each name's real folder. */
  shared: Map<string, string>;
}

interface Trees {
  root: string;
  copy: string;
  links: Links;
}

function realPath(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

function mirror(from: string, to: string, trees: Trees, prefix = ''): void {
  const source = realPath(from);
  // A link that the commit holds may lead out of the checkout, and nothing may be written there.
  if (!source || !statSync(source).isDirectory() || lstatSync(to, { throwIfNoEntry: false })?.isDirectory() === false)
    return;
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(source, { withFileTypes: true })) {
    const [path, link] = [join(source, entry.name), join(to, entry.name)];
    if (prefix === '' && (entry.name.startsWith('@') || entry.name === '.bin')) {
      mirror(path, link, trees, `${entry.name}/`);
      continue;
    }
    // Dot entries are caches and the package manager's own state, which the sides must not share.
    const real = entry.name.startsWith('.') ? undefined : realPath(path);
    if (!real || lstatSync(link, { throwIfNoEntry: false })) continue;
    // Windows and pnpm put scripts in .bin, which find their package from where they lie.
    if (entry.isFile()) {
      copyFileSync(path, link);
      continue;
    }
    const way = relative(trees.root, real);
    const isOwn = isInside(real, trees.root) && !way.split(sep).includes('node_modules');
    const isFolder = statSync(real).isDirectory();
    symlinkSync(isOwn ? join(trees.copy, way) : real, link, isFolder ? 'junction' : 'file');
    if (isFolder && isOwn) trees.links.own.add(prefix + entry.name);
    else if (isFolder) trees.links.shared.set(prefix + entry.name, real);
  }
}

/** A committed link with an absolute target would lead from the base back into the work tree. */
function retarget(link: string, { root, copy }: Trees): void {
  const real = realPath(link);
  if (!real || !isInside(real, root) || isInside(real, copy)) return;
  unlinkSync(link);
  symlinkSync(join(copy, relative(root, real)), link, statSync(real).isDirectory() ? 'junction' : 'file');
}

function walk(folder: string, trees: Trees): void {
  const entries = readdirSync(join(trees.copy, folder), { withFileTypes: true });
  mirror(join(trees.root, folder, 'node_modules'), join(trees.copy, folder, 'node_modules'), trees);
  for (const entry of entries) {
    if (entry.name === 'node_modules') continue;
    if (entry.isDirectory()) walk(join(folder, entry.name), trees);
    else if (entry.isSymbolicLink()) retarget(join(trees.copy, folder, entry.name), trees);
  }
}

/**
 * Gives `copy` the packages that are installed in and above `root`, one link for each. A link to node_modules as a whole
 * would lead the base to the work tree's workspace packages, and the new code would be compared with itself.
 */
export function linkPackages(root: string, copy: string): Links {
  const trees: Trees = { root, copy, links: { own: new Set(), shared: new Map() } };
  walk('', trees);
  for (let folder = root; dirname(folder) !== folder; folder = dirname(folder))
    mirror(join(dirname(folder), 'node_modules'), join(dirname(copy), 'node_modules'), trees);
  return trees.links;
}

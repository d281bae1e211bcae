import { delimiter, dirname, join } from 'node:path';
import type { ChildOptions } from './child.js';
import { findOnPath } from './find-browser.js';

/** Finds a program in the node_modules of the project or a folder above it, and then on PATH. */
export function findProgram(name: string, { cwd, env }: ChildOptions): string | undefined {
  // On Windows, .bin holds only scripts for a shell, so the program is taken from its package.
  const places = process.platform === 'win32' ? ['.bin', name, join(name, 'bin')] : ['.bin'];
  const folders: string[] = [];
  for (let folder = cwd; ; folder = dirname(folder)) {
    folders.push(...places.map((place) => join(folder, 'node_modules', place)));
    if (dirname(folder) === folder) break;
  }
  return findOnPath([name], { PATH: folders.join(delimiter) }) ?? findOnPath([name], env);
}

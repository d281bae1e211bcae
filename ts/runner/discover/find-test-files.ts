import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { UsageError } from '../usage-error.js';
import { isTapSource, STANDARD_INPUT } from './file-markers.js';
import { throughFolder } from './through-folder.js';

const SCRIPT = /(?<!\.d)\.(?:[cm]?[jt]s|tsx)$/i;
const TEST_NAME = /^test.*\.ts$|^test(?:[._-].*)?\.(?:[cm]?[jt]s|tsx)$|\.(?:test|spec)\./i;
const INIT_NAME = /^00init\.[cm]?[jt]s$/;
const LOOKED_FOR = 'test*.ts, test.*, *.test.* and *.spec.*';

/** Where tests are looked for when no path is given. */
export const DEFAULT_PATH = 'test/';

const adviceFor = (pattern: string): string => (pattern === DEFAULT_PATH ? ' `tstest init` writes a first test.' : '');

/** Whether a file that is found in a folder, rather than named outright, is a test file. */
export function isTestFileName(name: string): boolean {
  return SCRIPT.test(name) && TEST_NAME.test(name) && !name.startsWith('.');
}

function walk(folder: string, visited: Set<string>, found: string[]): string[] {
  const real = realpathSync.native(folder);
  if (visited.has(real)) return found;
  visited.add(real);
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const path = join(folder, entry.name);
    const isFolder = entry.isSymbolicLink()
      ? statSync(path, { throwIfNoEntry: false })?.isDirectory()
      : entry.isDirectory();
    if (isFolder) walk(path, visited, found);
    else if (isTestFileName(entry.name)) found.push(path);
  }
  return found;
}

async function expand(pattern: string, cwd: string): Promise<string[]> {
  if (pattern === STANDARD_INPUT) return [pattern];
  const path = resolve(cwd, pattern);
  const stats = /[*?]/.test(pattern) && sep === '\\' ? undefined : statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return walk(path, new Set(), []);
  if (stats) return [path];
  const { glob, isDynamicPattern } = await import('tinyglobby');
  const posix = pattern.split(sep).join('/');
  if (!isDynamicPattern(posix))
    throw new UsageError(`There is no file or folder ${pattern} in ${cwd}.${adviceFor(pattern)}`);
  const matches = await glob(posix.replace(/\.tap$/i, '.[tT][aA][pP]'), {
    cwd,
    absolute: true,
    ignore: ['**/node_modules/**'],
    expandDirectories: false,
  });
  const paths = matches.map((match) => resolve(match));
  const scripts = paths.filter((match) => SCRIPT.test(match) && !INIT_NAME.test(basename(match)));
  // Beside scripts, a .tap file is more likely their fixture than a result, unless the glob asks for it.
  const wantsTap = scripts.length === 0 || /[.{,(|]tap\b/i.test(basename(posix));
  return wantsTap ? [...scripts, ...paths.filter(isTapSource)] : scripts;
}

/**
 * Turns files, folders and globs into absolute paths in name order, each once.
 * A pattern that matches nothing is an error even when others match, so that a typo cannot drop tests.
 */
export async function findTestFiles(patterns: string[], cwd: string): Promise<string[]> {
  const files = new Set<string>();
  for (const pattern of patterns) {
    const matches = await expand(pattern, cwd);
    if (matches.length === 0) {
      throw new UsageError(
        `No test files match ${pattern} in ${cwd}. In a folder, tests are ${LOOKED_FOR}, outside node_modules and dot folders.${adviceFor(pattern)}`,
      );
    }
    for (const match of matches) files.add(throughFolder(match, cwd));
  }
  return [...files].sort();
}

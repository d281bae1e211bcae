import { lstat, readdir, stat } from 'node:fs/promises';
import { basename, join, posix, resolve, sep } from 'node:path';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { assertUserKey } from '../files/index.js';
import { typedPath } from '../typed-path.js';
import { isPartial } from './partial-file.js';

const STDIN = '-';

/** One thing to push. */
export interface Source {
  /** Undefined for stdin. */
  path?: string;
  name: string;
  /** Undefined where the key is to be generated. */
  key?: string;
  /** Why it cannot be pushed. It is reported in its turn, and the others go ahead. */
  failure?: unknown;
}

/** A file or folder that an argument names, and what it is called below a `--key` that ends in `/`. */
interface Entry {
  path: string;
  label: string;
}

/** The files that `push`'s arguments stand for, each once. Two for one key is wrong usage, before anything is sent. */
export async function findSources(context: Context, args: string[], keyFlag?: string): Promise<Source[]> {
  if (args.indexOf(STDIN) !== args.lastIndexOf(STDIN)) {
    throw usageError('stdin can be read only once', 'Give - a single time');
  }
  if (args.includes('')) throw usageError('A path is empty', 'Check the shell variable that was meant to hold it');
  if (keyFlag !== undefined) assertUserKey(keyFlag);
  const keyOf = (label: string): string | undefined => (keyFlag?.endsWith('/') ? keyFlag + label : keyFlag);
  const keyFolder = keyFlag === undefined ? '' : keyFlag.replace(/\/?$/, '/');
  const sources: Source[] = [];

  async function addFolder(folder: string, prefix: string): Promise<void> {
    const entries = await readdir(folder, { withFileTypes: true }).catch((failure: unknown) => {
      sources.push({ path: folder, name: basename(folder), failure });
      return [];
    });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry;
      const path = join(folder, name);
      // Windows lists every reparse point as a link, OneDrive's files and folders among them.
      const kind = entry.isSymbolicLink() ? await lstat(path).catch(() => entry) : entry;
      if (kind.isDirectory()) await addFolder(path, `${prefix}${name}/`);
      else if (!kind.isFile()) context.output.warn(`Skipped ${path}, which is a link or a special file`);
      else if (!isPartial(name)) sources.push({ path, name, key: prefix + name });
    }
  }

  for (const arg of args.map((word) => typedPath(word, context.io.home))) {
    if (arg === STDIN) {
      const name = keyFlag && !keyFlag.endsWith('/') ? posix.basename(keyFlag) : 'stdin';
      sources.push({ name, key: keyOf(name) });
      continue;
    }
    const named = resolve(context.io.cwd, arg);
    const isGlob = /[*?[{]/.test(arg) && !(await lstat(named).catch(() => undefined));
    const entries = isGlob ? await expandGlob(arg, context.io.cwd) : [{ path: named, label: basename(named) }];
    if (entries.length === 0) sources.push({ path: named, name: arg, failure: noMatch(arg) });
    for (const { path, label } of entries) {
      if (!(await stat(path).catch(() => undefined))?.isDirectory()) {
        sources.push({ path, name: basename(path), key: keyOf(label) });
        continue;
      }
      const before = sources.length;
      const takesKey = keyFlag !== undefined && args.length === 1 && !isGlob;
      await addFolder(path, takesKey || label === '' ? keyFolder : `${keyFolder}${label}/`);
      if (sources.length === before && !isGlob) sources.push({ path, name: label, failure: emptyFolder(path) });
    }
  }
  const distinct = [...new Map(sources.map((source) => [`${source.path}\0${source.key}`, source])).values()];
  assertDistinctKeys(distinct, keyFlag);
  return distinct;
}

/** As a shell would: names that start with a dot match only a pattern that does. `**` takes files at any depth. */
async function expandGlob(given: string, cwd: string): Promise<Entry[]> {
  const { glob } = await import('tinyglobby');
  const pattern = given.replaceAll(sep, '/');
  const base = pattern.slice(0, pattern.lastIndexOf('/', pattern.search(/[*?[{]/)) + 1);
  const rest = pattern.slice(base.length).replace(/[()|]|^!/g, '\\$&');
  const folder = resolve(cwd, base);
  const isDeep = rest.includes('**');
  const found = await glob(rest, {
    cwd: folder,
    onlyFiles: isDeep,
    expandDirectories: false,
    caseSensitiveMatch: process.platform !== 'win32',
    followSymbolicLinks: !isDeep,
  });
  return found.sort().map((match) => ({ path: resolve(folder, match), label: match.replace(/\/$/, '') }));
}

function assertDistinctKeys(sources: Source[], keyFlag: string | undefined): void {
  const keys = new Set<string>();
  for (const { key } of sources) {
    if (key === undefined) continue;
    assertUserKey(key);
    if (keys.has(key)) {
      const help = key === keyFlag ? 'End --key with / to keep their names' : 'Push them under different keys';
      throw usageError('Several files would be stored at one key', help, { Key: key });
    }
    keys.add(key);
  }
}

function noMatch(pattern: string): CliError {
  return new CliError('FileNotFound', 'No file matches', { details: { Pattern: pattern }, help: 'Check the pattern' });
}

function emptyFolder(path: string): CliError {
  return new CliError('NotAFile', 'This folder holds no files', { details: { Path: path }, help: 'Check the path' });
}

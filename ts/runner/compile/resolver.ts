import { realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { moduleResolve } from 'import-meta-resolve';
import { kitAliases } from '../kit.js';
import { isInNodeModules, type Project } from './project.js';

export type Resolution =
  /** A built-in module or a `data:` URL: nothing to look up. */
  | { type: 'builtin' }
  /** `native` when Node alone would find the same file. */
  | { type: 'file'; path: string; native: boolean }
  /** `tried` lists the files whose appearance would mend it. */
  | { type: 'missing'; message: string; tried: string[] }
  /** Only tsx can say. */
  | { type: 'unknown' };

type Kind = 'import' | 'require';

const CONDITIONS = new Set(['node', 'import', 'module-sync', 'node-addons']);
const SOURCES_FIRST = ['.ts', '.tsx', '.jsx', '.js', '.json'];
const JAVASCRIPT_FIRST = ['.js', '.json', '.ts', '.tsx', '.jsx'];
const SOURCE_EXTENSIONS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.js', '.jsx'],
  '.jsx': ['.tsx', '.ts', '.jsx', '.js'],
  '.cjs': ['.cts', '.cjs'],
  '.mjs': ['.mts', '.mjs'],
};

export const TYPESCRIPT: RegExp = /\.(?:[cm]?ts|[jt]sx)$/;

/**
 * The files that an import of `path` may mean, best first. TypeScript importers prefer sources to their output, except
 * inside packages; what tsx leaves to Node's require() prefers JavaScript.
 */
function candidatesFor(path: string, kind: Kind, preferSources: boolean): string[] {
  const isFolder = /[\\/]$/.test(path);
  const byNode = kind === 'require' && !preferSources;
  const implied = byNode || isInNodeModules(path) ? JAVASCRIPT_FIRST : SOURCES_FIRST;
  const index = (kind === 'require' && !isFolder ? JAVASCRIPT_FIRST : implied).map((end) => join(path, `index${end}`));
  if (isFolder) return index;
  const extension = extname(path);
  const sources = byNode ? undefined : SOURCE_EXTENSIONS[extension];
  const guesses = sources?.map((other) => path.slice(0, -extension.length) + other) ?? implied.map((end) => path + end);
  const exactFirst = !preferSources || TYPESCRIPT.test(path) || extension === '.json';
  return exactFirst ? [path, ...guesses, ...index] : [...guesses, path, ...index];
}

function realFile(path: string): string | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Finds the file behind an import as tsx does. It remembers its answers, so it serves one run only. */
export class Resolver {
  private readonly answers = new Map<string, Resolution>();

  constructor(private readonly project: Project) {}

  resolve(specifier: string, importer: string, kind: Kind): Resolution {
    if (specifier.startsWith('node:') || specifier.startsWith('data:')) return { type: 'builtin' };
    const preferSources = TYPESCRIPT.test(importer) || this.project.tsconfig?.config.compilerOptions?.allowJs === true;
    const key = `${kind}\0${preferSources}\0${dirname(importer)}\0${specifier}`;
    let answer = this.answers.get(key);
    if (!answer) {
      answer =
        /^(?:\.\.?(?:\/|$)|\/|file:)/.test(specifier) || isAbsolute(specifier)
          ? this.resolvePath(specifier, importer, kind, preferSources)
          : this.resolveBare(specifier, importer, kind, preferSources);
      this.answers.set(key, answer);
    }
    return answer;
  }

  private resolvePath(specifier: string, importer: string, kind: Kind, preferSources: boolean): Resolution {
    if ((kind === 'import' ? /[?#]/ : /\?/).test(specifier)) return { type: 'unknown' };
    const asFolder = /(?:^|\/)\.{0,2}$/.test(specifier) ? '/' : '';
    const path =
      kind === 'import' || specifier.startsWith('file:')
        ? fileURLToPath(new URL(specifier, pathToFileURL(importer)))
        : resolve(dirname(importer), specifier) + asFolder;
    const tried = candidatesFor(path, kind, preferSources);
    const position = tried.findIndex((candidate) => realFile(candidate));
    // A folder's package.json may name a main file, which require() prefers to its index.
    const isIndex = position < 0 || position >= tried.length - SOURCES_FIRST.length;
    if (kind === 'require' && isIndex && realFile(join(path, 'package.json'))) return { type: 'unknown' };
    if (position < 0) return { type: 'missing', message: `Cannot find module '${specifier}'`, tried };
    return { type: 'file', path: realpathSync.native(tried[position]), native: tried[position] === path };
  }

  private resolveBare(specifier: string, importer: string, kind: Kind, preferSources: boolean): Resolution {
    if (specifier.includes('?') || /^[a-z][a-z\d+.-]*:/i.test(specifier)) return { type: 'unknown' };
    const tried: string[] = [];
    // An alias wins even over a built-in module's bare name.
    for (const alias of isInNodeModules(importer) ? [] : this.project.aliasesOf(specifier)) {
      const path = resolve(alias);
      const found = this.resolvePath(
        kind === 'import' ? pathToFileURL(path).href : path,
        importer,
        kind,
        preferSources,
      );
      if (found.type !== 'missing') return found.type === 'file' ? { ...found, native: false } : found;
      tried.push(...found.tried);
    }
    if (isBuiltin(specifier)) return { type: 'builtin' };
    if (this.project.hasChangedManifest(importer)) return { type: 'unknown' };
    try {
      const path =
        kind === 'import'
          ? fileURLToPath(moduleResolve(specifier, pathToFileURL(importer), CONDITIONS))
          : createRequire(importer).resolve(specifier);
      return this.project.hasChangedManifest(path) ? { type: 'unknown' } : { type: 'file', path, native: true };
    } catch (error) {
      return this.recover(error as NodeJS.ErrnoException, specifier, kind, tried);
    }
  }

  /** Goes on where Node gave up on a bare specifier. */
  private recover(
    error: NodeJS.ErrnoException & { url?: string },
    specifier: string,
    kind: Kind,
    tried: string[],
  ): Resolution {
    const target = error.url && fileURLToPath(error.url);
    const blamed = target || / (?:in|by) (?:package )?(.+?package\.json)/.exec(error.message)?.[1];
    if (blamed && this.project.hasChangedManifest(blamed)) return { type: 'unknown' };
    // Whether a package's folder means its main file, its index or nothing depends on more than its files.
    if (error.code === 'ERR_UNSUPPORTED_DIR_IMPORT') return { type: 'unknown' };
    const named = target ? candidatesFor(target, kind, true) : [];
    const path = named.map(realFile).find(Boolean) ?? kitAliases[specifier];
    if (path) return { type: 'file', path, native: false };
    // With a path in place of the name, the package exists and its main file may be TypeScript.
    const packageName = /^Cannot find package '([^']*)'/.exec(error.message)?.[1];
    if (kind === 'require' || (packageName && isAbsolute(packageName))) return { type: 'unknown' };
    const message = error.message.replace(/ imported from .*$/s, '');
    return { type: 'missing', message, tried: [...tried, ...named] };
  }
}

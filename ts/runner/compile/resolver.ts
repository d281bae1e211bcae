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

const CONDITIONS = new Set(['node', 'import', 'module-sync', 'node-addons']);
const IMPLIED_EXTENSIONS = ['.ts', '.tsx', '.jsx', '.js', '.json'];
const SOURCE_EXTENSIONS: Record<string, string[]> = {
  '.js': ['.ts', '.tsx', '.js', '.jsx'],
  '.jsx': ['.tsx', '.ts', '.jsx', '.js'],
  '.cjs': ['.cts', '.cjs'],
  '.mjs': ['.mts', '.mjs'],
};

export const TYPESCRIPT: RegExp = /\.(?:[cm]?ts|[jt]sx)$/;

/** The files that an import of `path` may mean, best first. TypeScript importers prefer sources to their output. */
function candidatesFor(path: string, preferSources: boolean): string[] {
  const extension = extname(path);
  const sources = SOURCE_EXTENSIONS[extension]?.map((other) => path.slice(0, -extension.length) + other);
  const guesses = sources ?? IMPLIED_EXTENSIONS.map((implied) => path + implied);
  const index = IMPLIED_EXTENSIONS.map((implied) => join(path, `index${implied}`));
  if (/[\\/]$/.test(path)) return index;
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

  resolve(specifier: string, importer: string, kind: 'import' | 'require'): Resolution {
    if (isBuiltin(specifier) || specifier.startsWith('data:')) return { type: 'builtin' };
    const preferSources = TYPESCRIPT.test(importer) || this.project.tsconfig?.config.compilerOptions?.allowJs === true;
    const key = `${kind}\0${preferSources}\0${dirname(importer)}\0${specifier}`;
    let answer = this.answers.get(key);
    if (!answer) {
      answer =
        /^(?:\.\.?(?:\/|$)|\/|file:)/.test(specifier) || isAbsolute(specifier)
          ? this.resolvePath(specifier, importer, kind, preferSources)
          : this.resolveBare(specifier, importer, kind);
      this.answers.set(key, answer);
    }
    return answer;
  }

  private resolvePath(
    specifier: string,
    importer: string,
    kind: 'import' | 'require',
    preferSources: boolean,
  ): Resolution {
    if ((kind === 'import' ? /[?#]/ : /\?/).test(specifier)) return { type: 'unknown' };
    const asFolder = /(?:^|\/)\.{0,2}$/.test(specifier) ? '/' : '';
    const path =
      kind === 'import'
        ? fileURLToPath(new URL(specifier, pathToFileURL(importer)))
        : resolve(dirname(importer), specifier) + asFolder;
    const tried = candidatesFor(path, preferSources);
    const position = tried.findIndex((candidate) => realFile(candidate));
    // A folder's package.json may name a main file, which require() prefers to its index.
    const isIndex = position < 0 || position >= tried.length - IMPLIED_EXTENSIONS.length;
    if (kind === 'require' && isIndex && realFile(join(path, 'package.json'))) return { type: 'unknown' };
    if (position < 0) return { type: 'missing', message: `Cannot find module '${specifier}'`, tried };
    return { type: 'file', path: realpathSync.native(tried[position]), native: tried[position] === path };
  }

  private resolveBare(specifier: string, importer: string, kind: 'import' | 'require'): Resolution {
    if (specifier.includes('?') || /^[a-z][a-z\d+.-]*:/i.test(specifier)) return { type: 'unknown' };
    const aliases = isInNodeModules(importer) ? [] : this.project.aliasesOf(specifier);
    const tried = aliases.flatMap((alias) => candidatesFor(resolve(alias), true));
    const aliased = tried.map(realFile).find(Boolean);
    if (aliased) return { type: 'file', path: aliased, native: false };
    try {
      const path =
        kind === 'import'
          ? fileURLToPath(moduleResolve(specifier, pathToFileURL(importer), CONDITIONS))
          : createRequire(importer).resolve(specifier);
      return { type: 'file', path, native: true };
    } catch (thrown) {
      const error = thrown as NodeJS.ErrnoException & { url?: string };
      const named = error.url ? candidatesFor(fileURLToPath(error.url), true) : [];
      const path = named.map(realFile).find(Boolean) ?? kitAliases[specifier];
      if (path) return { type: 'file', path, native: false };
      // With a path in place of the name, the package exists and its main file may be TypeScript.
      const packageName = /^Cannot find package '([^']*)'/.exec(error.message)?.[1];
      if (kind === 'require' || (packageName && isAbsolute(packageName))) return { type: 'unknown' };
      const message = error.message.replace(/ imported from .*$/s, '');
      return { type: 'missing', message, tried: [...tried, ...named] };
    }
  }
}

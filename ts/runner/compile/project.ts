import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { createFilesMatcher, createPathsMatcher, getTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig';
import { decodeText } from '../../text/index.js';

export type ModuleFormat = 'esm' | 'cjs';

/** A folder with a package.json. */
export interface Scope {
  folder: string;
  manifest: Record<string, unknown>;
  changed: boolean;
}

/** Node's resolver and import-meta-resolve read a package.json once per process, and a watching runner outlives edits. */
const firstMappings = new Map<string, string>();

export function isInNodeModules(path: string): boolean {
  return path.includes(`${sep}node_modules${sep}`);
}

/** The settings around the sources, read as tsx reads them: one tsconfig, found from the working folder, and each package's `type`. */
export class Project {
  /** Why the tsconfig is not in use, when there is one that cannot be read. */
  readonly problem?: string;
  readonly tsconfig?: TsConfigResult;
  private readonly includes?: (path: string) => unknown;
  private readonly paths?: ((specifier: string) => string[]) | null;
  private readonly scopes = new Map<string, Scope | undefined>();

  constructor(
    readonly cwd: string,
    tsconfigPath?: string,
  ) {
    try {
      const found = tsconfigPath ? { path: tsconfigPath, config: parseTsconfig(tsconfigPath) } : getTsconfig(cwd);
      if (!found) return;
      this.includes = createFilesMatcher(found);
      this.paths = createPathsMatcher(found);
      this.tsconfig = found;
    } catch (error) {
      this.problem = `The tsconfig is ignored, because it cannot be read: ${(error as Error).message}`;
    }
  }

  /** The compiler options for a file. One that the tsconfig does not include gets none. */
  compilerOptionsFor(path: string): object | undefined {
    return this.includes?.(path) ? this.tsconfig?.config.compilerOptions : undefined;
  }

  /** The paths that `paths` and `baseUrl` suggest for a bare specifier. */
  aliasesOf(specifier: string): string[] {
    return this.paths?.(specifier) ?? [];
  }

  formatOf(path: string): ModuleFormat {
    if (/\.m[jt]s$/.test(path)) return 'esm';
    return !/\.c[jt]s$/.test(path) && this.scopeOf(path)?.manifest.type === 'module' ? 'esm' : 'cjs';
  }

  /** The package that a file belongs to. */
  scopeOf(path: string): Scope | undefined {
    const folder = dirname(path);
    if (this.scopes.has(folder)) return this.scopes.get(folder);
    const file = join(folder, 'package.json');
    const isTop = dirname(folder) === folder || basename(folder) === 'node_modules';
    const scope = existsSync(file) ? readScope(file) : isTop ? undefined : this.scopeOf(folder);
    this.scopes.set(folder, scope);
    return scope;
  }

  /** Whether the package.json over a file now maps imports otherwise than the resolvers of this process remember. */
  hasChangedManifest(path: string): boolean {
    return this.scopeOf(path)?.changed ?? false;
  }
}

function readScope(file: string): Scope {
  const manifest = readManifest(file);
  const mapping = JSON.stringify([manifest.name, manifest.main, manifest.exports, manifest.imports]);
  if (!firstMappings.has(file)) firstMappings.set(file, mapping);
  return { folder: dirname(file), manifest, changed: firstMappings.get(file) !== mapping };
}

/** Reads a package.json. The error names the file. */
export function readManifest(path: string): Record<string, unknown> {
  try {
    return JSON.parse(decodeText(readFileSync(path))) ?? {};
  } catch (error) {
    throw new Error(`${path} cannot be read: ${(error as Error).message}`);
  }
}

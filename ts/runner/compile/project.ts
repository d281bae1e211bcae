import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { createFilesMatcher, createPathsMatcher, getTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig';
import { decodeText } from '../../text/index.js';

export type ModuleFormat = 'esm' | 'cjs';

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
  private readonly formats = new Map<string, ModuleFormat>();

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
    return /\.c[jt]s$/.test(path) ? 'cjs' : this.formatIn(dirname(path));
  }

  private formatIn(folder: string): ModuleFormat {
    let format = this.formats.get(folder);
    if (!format) {
      const manifest = join(folder, 'package.json');
      if (existsSync(manifest)) format = readManifest(manifest).type === 'module' ? 'esm' : 'cjs';
      else if (dirname(folder) === folder || basename(folder) === 'node_modules') format = 'cjs';
      else format = this.formatIn(dirname(folder));
      this.formats.set(folder, format);
    }
    return format;
  }
}

/** Reads a package.json. The error names the file. */
export function readManifest(path: string): Record<string, unknown> {
  try {
    return JSON.parse(decodeText(readFileSync(path))) ?? {};
  } catch (error) {
    throw new Error(`${path} cannot be read: ${(error as Error).message}`);
  }
}

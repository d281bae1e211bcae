import { basename, isAbsolute, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import { glob } from 'tinyglobby';
import { isTestFileName } from '../discover/find-test-files.js';
import { throughFolder } from '../discover/through-folder.js';
import { kitDist } from '../kit.js';
import type { RunOptions } from '../run-options.js';

const SCRIPT = /(?<!\.d)\.(?:[cm]?[jt]s|[jt]sx)$/i;
const TEST_FOLDER = /^tests?\/|(?:^|\/)__tests__\//;
const TEST_NAME = /^00init\.|^test\.|\.(?:test|spec)\./i;

/** Decides which files are reported on. */
export class SourceFilter {
  private readonly include: string[];
  private readonly isIncluded: (path: string) => boolean;
  private readonly isExcluded: (path: string) => boolean;

  constructor(
    private readonly cwd: string,
    { coverageInclude = [], coverageExclude = [] }: RunOptions,
  ) {
    this.include = this.toGlobs(coverageInclude);
    this.isIncluded = picomatch(this.include, { dot: true, posix: true });
    this.isExcluded = picomatch(this.toGlobs(coverageExclude), { dot: true, posix: true });
  }

  /** The path as reports give it. */
  nameOf(path: string): string {
    return relative(this.cwd, path).split(sep).join('/');
  }

  accepts(path: string): boolean {
    const name = this.nameOf(path);
    if (!SCRIPT.test(name) || /(?:^|\/)node_modules\//.test(name) || path.startsWith(kitDist + sep)) return false;
    // Outside a test folder, a name such as testimonials.ts is the project's own code.
    if (TEST_NAME.test(basename(path)) || (TEST_FOLDER.test(name) && isTestFileName(basename(path)))) return false;
    if (this.isExcluded(name)) return false;
    if (this.include.length > 0) return this.isIncluded(name);
    return !name.startsWith('../') && !isAbsolute(name) && !TEST_FOLDER.test(name);
  }

  /** The absolute paths of the files that are reported on even when nothing loads them. */
  async listIncluded(): Promise<string[]> {
    if (this.include.length === 0) return [];
    const ignore = ['**/node_modules/**'];
    const paths = await glob(this.include, { cwd: this.cwd, ignore, expandDirectories: false });
    return paths.map((path) => resolve(this.cwd, path));
  }

  /** A folder stands for everything in it. */
  private toGlobs(patterns: string[]): string[] {
    return patterns
      .map((pattern) => this.nameOf(throughFolder(resolve(this.cwd, pattern), this.cwd)))
      .flatMap((pattern) => (pattern ? [pattern, `${pattern}/**`] : ['**']));
  }
}

import { basename, isAbsolute, relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';
import type { Arguments } from '../cli/parse-arguments.js';

/** Editors' swap, backup and lock files. */
const EDITOR_FILE = /^\.#|~$|\.sw[a-p]$|\.tmp$|___jb_\w+___$/;

/** Says which paths watch mode looks at. All paths are absolute. */
export class WatchScope {
  private readonly matches: (path: string) => boolean;
  private readonly reports: Set<string>;
  private readonly outputFolders: string[];

  constructor(
    readonly cwd: string,
    { watchIgnore = [], reporter = [], coverageDir = 'coverage', snapshotDir = '.nogit' }: Arguments,
  ) {
    // As in .gitignore, a pattern without a slash matches at any depth, and a folder stands for all that is in it.
    const globs = watchIgnore
      .map((glob) => glob.split(sep).join('/').replace(/\/+$/, ''))
      .map((glob) => (glob.includes('/') ? glob : `**/${glob}`))
      .flatMap((glob) => [glob, `${glob}/**`]);
    this.matches = picomatch(globs, { dot: true, posix: true });
    this.reports = new Set(reporter.flatMap((choice) => /=(.+)/.exec(choice)?.[1] ?? []).map((to) => resolve(cwd, to)));
    this.outputFolders = [coverageDir, snapshotDir].map((folder) => resolve(cwd, folder) + sep);
  }

  /** Whether a change to it never starts a run. */
  ignores(path: string): boolean {
    const parts = relative(this.cwd, path).split(sep);
    if (parts.includes('node_modules') || parts.includes('.git') || this.reports.has(path)) return true;
    return path !== this.cwd && (EDITOR_FILE.test(basename(path)) || this.matches(parts.join('/')));
  }

  /** Whether a folder is watched from the start. Any other is watched once a test file imports from it. */
  covers(folder: string): boolean {
    const path = relative(this.cwd, folder);
    if (path === '') return true;
    if (isAbsolute(path) || path.split(sep).some((part) => part.startsWith('.'))) return false;
    return !this.outputFolders.some((output) => output !== this.cwd + sep && (folder + sep).startsWith(output));
  }
}

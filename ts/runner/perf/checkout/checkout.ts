import { copyFileSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { UsageError } from '../../usage-error.js';
import type { RecordedCommit } from '../record/index.js';
import { say } from '../say.js';
import { describeSharing } from './describe-sharing.js';
import { extractCommit } from './extract-commit.js';
import { findCommit } from './find-commit.js';
import { isInside } from './is-inside.js';
import { linkPackages } from './link-packages.js';
import { runInBase } from './run-in-base.js';

export interface CheckoutOptions {
  /** A shell command that installs the base's packages. Without it, the base gets links to the work tree's. */
  baseInstall?: string;
  /** A shell command that runs after that, such as a build. */
  baseSetup?: string;
}

/** A commit's files in a temporary folder. */
export class Checkout {
  /** The counterpart of the user's working folder. */
  readonly cwd: string;
  readonly warnings: string[] = [];
  /** Holds the copy, and whatever else must go when it goes. */
  readonly folder: string = realpathSync.native(mkdtempSync(join(tmpdir(), 'tstest-base-')));
  private readonly copy: string;

  private constructor(
    readonly commit: RecordedCommit,
    private readonly root: string,
    private readonly userCwd: string,
  ) {
    this.copy = join(this.folder, 'tree', basename(root) || 'root');
    this.cwd = join(this.copy, relative(root, userCwd));
    process.once('exit', this.remove);
  }

  /** Finds the commit, and makes an empty folder for it. `cwd` must be a real path. */
  static async open(ref: string, cwd: string): Promise<Checkout> {
    const { root, commit } = await findCommit(ref, cwd);
    try {
      return new Checkout(commit, root, cwd);
    } catch (error) {
      throw new UsageError(`--against needs a temporary folder: ${(error as Error).message}. Check TMPDIR.`);
    }
  }

  async fill({ baseInstall, baseSetup }: CheckoutOptions, signal: AbortSignal): Promise<void> {
    const { root, copy, cwd, warnings } = this;
    const { hash } = this.commit;
    try {
      const index = join(this.folder, 'index');
      for (const path of await extractCommit({ repository: root, hash, target: copy, index, signal })) {
        warnings.push(
          `The submodule ${path} is empty in the base, because its commit is not here. Run git submodule update --init, and git fetch inside it.`,
        );
      }
      if (!existsSync(cwd)) return;
      if (!baseInstall) warnings.push(...describeSharing(this.userCwd, root, copy, linkPackages(root, copy)));
    } catch (error) {
      throw new UsageError(`--against could not check ${hash} out: ${(error as Error).message}`);
    }
    if (baseInstall) await runInBase('--base-install', baseInstall, cwd, signal);
    if (baseSetup) await runInBase('--base-setup', baseSetup, cwd, signal);
  }

  /** A path or glob of the work tree, as both sides can use it from their working folders. Undefined outside the repository. */
  portable(path: string): string | undefined {
    let real = resolve(this.userCwd, path);
    const rest: string[] = [];
    for (; !existsSync(real) && dirname(real) !== real; real = dirname(real)) rest.unshift(basename(real));
    real = join(realpathSync.native(real), ...rest);
    if (!isInside(real, this.root)) return undefined;
    const plain = resolve(this.userCwd, path);
    return relative(this.userCwd, isInside(plain, this.root) ? plain : real) || '.';
  }

  /** Puts the work tree's version of a file in place of the base's. */
  adopt(path: string): void {
    const target = join(this.cwd, path);
    let parent = dirname(target);
    while (!existsSync(parent)) parent = dirname(parent);
    // Through a link, this would overwrite one of the user's files.
    if (!isInside(realpathSync.native(parent), this.copy)) return;
    mkdirSync(dirname(target), { recursive: true });
    rmSync(target, { force: true, recursive: true });
    copyFileSync(join(this.userCwd, path), target);
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    try {
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    } catch (error) {
      say(`Could not remove ${this.folder}: ${(error as Error).message}.`);
    }
  };
}

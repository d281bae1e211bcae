import { type Change, DependencyIndex, renumber, selectChanged } from '../affected/index.js';
import type { Arguments } from '../cli/parse-arguments.js';
import type { StandardOutput } from '../cli/standard-output.js';
import { DEFAULT_PATH, findTestFiles } from '../discover/find-test-files.js';
import { type PlannedFile, planFiles } from '../discover/plan-files.js';
import type { TestFile } from '../events.js';
import { createReporters } from '../report/create-reporters.js';
import { Run } from '../run.js';
import { UsageError } from '../usage-error.js';
import type { Workbench } from '../workbench.js';
import { FileWatcher } from './file-watcher.js';
import type { Command } from './read-keys.js';
import { WatchScope } from './watch-scope.js';
import { WatchStatus } from './watch-status.js';

/** When this many runs in a row were each overtaken by a change, the tests are taken to be making the changes. */
const MAX_CHAINED_RUNS = 5;

function keyOf({ runtime, path }: TestFile): string {
  return `${runtime}:${path}`;
}

/** A run whose modules are all cached never starts esbuild, so the first edit would have to. */
async function warmCompiler(): Promise<void> {
  await (await import('esbuild')).transform('', { loader: 'ts' });
}

/** Runs the test files, then those that each change or command asks for, one run at a time. */
export class WatchSession {
  private readonly index: DependencyIndex;
  private readonly status: WatchStatus;
  private readonly watcher: FileWatcher;
  private readonly quitting = new AbortController();
  private readonly requested = new Set<Command>();
  /** The files whose latest run failed, or ended before it reached them. */
  private readonly failing = new Set<string>();
  private files: PlannedFile[] = [];
  private problems: string[] = [];
  private lastRunFailedAsWhole = false;
  private chainedRuns = 0;
  private wake?: () => void;

  constructor(
    private readonly options: Arguments,
    private readonly workbench: Workbench,
    private readonly output: StandardOutput,
  ) {
    const errors = new Set<string | undefined>();
    this.index = new DependencyIndex(workbench);
    this.status = new WatchStatus(workbench.cwd, options, output);
    this.watcher = new FileWatcher(new WatchScope(workbench.cwd, options), {
      onSettled: () => this.wake?.(),
      onError: ({ code, message }: NodeJS.ErrnoException) => {
        if (!errors.has(code))
          this.status.warn(`Some changes will be missed: ${message}. Leave large folders out with --watch-ignore.`);
        errors.add(code);
      },
    });
  }

  command(command: Command): void {
    if (command === 'quit') this.quitting.abort();
    else this.requested.add(command);
    this.wake?.();
  }

  /** Resolves after `quit`, to whether the latest result of every file is a pass. */
  async watch(): Promise<boolean> {
    try {
      await this.watcher.start();
      await this.discover();
      await this.runFirst();
      for (let justRan = true; !this.quitting.signal.aborted; ) {
        if (this.watcher.isSettling) await this.sleep();
        else {
          const changes = this.watcher.take(justRan);
          if (changes.length > 0 || this.requested.size > 0) justRan = await this.respond(changes, justRan);
          else {
            justRan = false;
            await this.sleep();
          }
        }
      }
      return this.failing.size === 0 && this.problems.length === 0 && !this.lastRunFailedAsWhole;
    } finally {
      await this.watcher.close();
    }
  }

  private sleep(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private async runFirst(): Promise<void> {
    const { files, options, workbench, index } = this;
    const startedAt = Date.now();
    if ((options.changed ?? false) === false) return this.run(files, startedAt);
    const selected = await selectChanged(files, options, workbench, index);
    if (selected.length === 0) this.status.note('No test file is affected by the changes that git reports.');
    return this.run(selected, startedAt);
  }

  /** Resolves to whether it ran anything. */
  private async respond(changes: Change[], cameDuringRun: boolean): Promise<boolean> {
    const startedAt = Date.now();
    const [all, failed] = [this.requested.delete('all'), this.requested.delete('failed')];
    if (all || failed || changes.some(({ type }) => type !== 'edited')) await this.discover();
    const affected = new Set(this.index.affected(this.files, changes));
    const selected = this.files.filter(
      (planned) => all || affected.has(planned) || (failed && this.failing.has(keyOf(planned.file))),
    );
    const names = this.status.name(changes);
    if (selected.length === 0) {
      if (changes.length > 0) this.status.note(`${names} changed; no test file is affected.`);
      if (all || failed) this.status.note(all ? 'There is no test file to run.' : 'No file has failed.');
      return false;
    }
    this.chainedRuns = cameDuringRun && !all && !failed ? this.chainedRuns + 1 : 0;
    if (this.chainedRuns >= MAX_CHAINED_RUNS) {
      for (const { file } of selected) this.failing.add(keyOf(file));
      this.status.warn(
        `${names} changed during the run, as something has for ${MAX_CHAINED_RUNS} runs in a row. If a test writes it, add it to --watch-ignore. Press f to run what it affects.`,
      );
      return false;
    }
    this.status.rerun(all ? 'Running all files.' : failed ? 'Running the failed files.' : `${names} changed.`);
    await this.run(selected, startedAt);
    return true;
  }

  /** A path that matches nothing is no reason to stop, because its first file may be about to be written. */
  private async discover(): Promise<void> {
    const { options, workbench } = this;
    const problems: string[] = [];
    const paths = new Set<string>();
    for (const pattern of options.paths?.length ? options.paths : [DEFAULT_PATH]) {
      try {
        for (const path of await findTestFiles([pattern], workbench.cwd)) paths.add(path);
      } catch (error) {
        problems.push(`${(error as Error).message} Waiting for a test file there.`);
      }
    }
    try {
      const plan = { ...options, cwd: workbench.cwd, ci: workbench.isCi };
      this.files = paths.size > 0 ? planFiles([...paths].sort(), plan) : [];
    } catch (error) {
      if (!(error instanceof UsageError) || this.files.length === 0) throw error;
      problems.push(error.message);
    }
    for (const problem of problems) if (!this.problems.includes(problem)) this.status.warn(problem);
    this.problems = problems;
    this.index.retain(this.files);
    const present = new Set(this.files.map(({ file }) => keyOf(file)));
    for (const key of this.failing) if (!present.has(key)) this.failing.delete(key);
  }

  /** Imports are read after the run, where nobody waits for it. What changes meanwhile is still to be taken. */
  private async run(files: PlannedFile[], startedAt: number): Promise<void> {
    const { options, workbench, output } = this;
    const { signal } = this.quitting;
    if (files.length > 0) {
      for (const { file } of files) this.failing.add(keyOf(file));
      const reporters = await createReporters(options, output);
      const outcome = await new Run(renumber(files), { ...options, reporters, signal }, workbench, true).execute();
      output.flush();
      for (const { file, status } of outcome.files) if (status !== 'failed') this.failing.delete(keyOf(file));
      this.lastRunFailedAsWhole = outcome.failures.length > 0;
    }
    if (signal.aborted) return;
    workbench.warm();
    await Promise.all([this.index.update(files), warmCompiler()]);
    await this.watcher.include(this.index.paths(), startedAt);
    this.status.idle(this.failing.size);
  }
}

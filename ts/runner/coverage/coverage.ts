import { existsSync, mkdirSync, mkdtempSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Page } from 'playwright-core';
import type { BrowserBundle } from '../compile/bundle-for-browser.js';
import type { PlannedFile } from '../discover/plan-files.js';
import type { RunEvent } from '../events.js';
import type { RunOptions } from '../run-options.js';
import { UsageError } from '../usage-error.js';
import { CompiledCommonJs } from './compiled-commonjs.js';
import { formatLcov, summarise } from './format-lcov.js';
import { NodeDumps } from './node-dumps.js';
import { SourceFilter } from './source-filter.js';
import { Tally } from './tally.js';
import { textOffsets } from './text-offsets.js';

/** A dump can be megabytes, so they are counted and deleted while the run goes on. */
const DRAIN_EVERY_MS = 500;
const MAX_NAMED_FILES = 5;

const realPathOf = (path: string): string => (existsSync(path) ? realpathSync.native(path) : path);

/** Gathers V8 coverage from the processes and pages of one run. */
export class Coverage {
  /** Added to the environment of every Node process. */
  readonly env: NodeJS.ProcessEnv;
  private readonly lcovPath: string;
  private readonly folder: string;
  private readonly tally: Tally;
  private readonly dumps: NodeDumps;
  private readonly timer: NodeJS.Timeout;
  /** The files in every bundle whose coverage was taken. */
  private readonly seenInBrowser = new Set<string>();

  /** Deletes the last run's lcov.info at once, so that a run which breaks off leaves none. */
  constructor(
    private readonly cwd: string,
    options: RunOptions,
  ) {
    this.lcovPath = resolve(cwd, options.coverageDir ?? 'coverage', 'lcov.info');
    try {
      mkdirSync(dirname(this.lcovPath), { recursive: true });
      rmSync(this.lcovPath, { force: true });
    } catch (error) {
      const { message } = error as Error;
      throw new UsageError(`${this.lcovPath} cannot be written (${message}). Name another folder with --coverage-dir.`);
    }
    this.tally = new Tally(new SourceFilter(cwd, options));
    this.folder = mkdtempSync(join(tmpdir(), 'tstest-coverage-'));
    this.env = { NODE_V8_COVERAGE: this.folder };
    this.dumps = new NodeDumps(this.folder, this.tally, new CompiledCommonJs(cwd));
    this.timer = setInterval(() => this.drain(), DRAIN_EVERY_MS).unref();
    process.once('exit', this.close);
  }

  /** Called before the page loads anything. The function that it returns is called when the file has ended. */
  async watchPage(page: Page, bundle: BrowserBundle, bundleUrl: string): Promise<() => Promise<void>> {
    await page.coverage.startJSCoverage({ resetOnNavigation: false });
    return async () => {
      // A page that has gone gives nothing, and `finish` names its file.
      const scripts = await page.coverage.stopJSCoverage().catch(() => []);
      const script = scripts.find(({ url }) => url === bundleUrl);
      if (!script) return;
      const mapUrl = pathToFileURL(join(this.cwd, 'bundle.js.map')).href;
      const layout = this.tally.layOut(JSON.parse(bundle.map), mapUrl, textOffsets(bundle.code), this.seenInBrowser);
      this.tally.add(layout, script.functions);
    };
  }

  /** Called after the last file's process has ended, while the linked modules still exist. */
  async finish(files: PlannedFile[]): Promise<RunEvent[]> {
    const { tally, lcovPath } = this;
    const incomplete = this.drain();
    this.close();
    if (incomplete > 0) tally.warnings.add('Coverage is too low: a process was ended while it wrote its counts.');
    this.warnOfMissing(files);
    for (const path of await tally.filter.listIncluded()) tally.sourceAt(path);

    const testFiles = new Set(files.map(({ file }) => file.path));
    const sources = tally.total().filter(({ path }) => !testFiles.has(path));
    if (sources.length === 0)
      tally.warnings.add(
        'Coverage found no source file to report on. Check --coverage-include and --coverage-exclude.',
      );
    const temporary = `${lcovPath}.${process.pid}`;
    mkdirSync(dirname(lcovPath), { recursive: true });
    writeFileSync(temporary, sources.map(formatLcov).join(''));
    renameSync(temporary, lcovPath);
    return [
      ...[...tally.warnings].map((message): RunEvent => ({ type: 'warning', message })),
      { type: 'coverage', files: sources.map(summarise), lcovPath },
    ];
  }

  private drain(): number {
    try {
      return this.dumps.drain();
    } catch (error) {
      this.tally.warnings.add(`Coverage is too low: counts could not be read: ${(error as Error).message}`);
      return 0;
    }
  }

  private readonly close = (): void => {
    clearInterval(this.timer);
    process.off('exit', this.close);
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  };

  private warnOfMissing(files: PlannedFile[]): void {
    const seen: Record<string, Set<string>> = { node: this.dumps.seen, chromium: this.seenInBrowser };
    const missing: string[] = [];
    for (const { file, absolutePath, skip } of files) {
      if (skip || file.runtime === 'tap') continue;
      if (!seen[file.runtime]) this.tally.warnings.add(`Coverage does not measure what runs in ${file.runtime}.`);
      else if (!seen[file.runtime].has(realPathOf(absolutePath))) missing.push(`${file.path} (${file.runtime})`);
    }
    if (missing.length === 0) return;
    const more = missing.length > MAX_NAMED_FILES ? ` and ${missing.length - MAX_NAMED_FILES} more` : '';
    this.tally.warnings.add(
      `Coverage is too low: it has nothing from files that were killed or did not run: ${missing.slice(0, MAX_NAMED_FILES).join(', ')}${more}.`,
    );
  }
}

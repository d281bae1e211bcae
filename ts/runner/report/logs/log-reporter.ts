import {
  accessSync,
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import picocolors from 'picocolors';
import { printable } from '../../../text/index.js';
import type { FileOutcome, Reporter, RunEvent, TestFile } from '../../events.js';
import { UsageError } from '../../usage-error.js';
import { OutputGutter } from '../output-gutter.js';
import { renderFileEnd, renderTest } from '../render-results.js';
import { renderFileName } from '../render-summary.js';
import { diffLogs } from './diff-logs.js';
import { logName } from './log-name.js';

const PLAIN = picocolors.createColors(false);

/** Streams a log for each file into `.nogit/testlogs/`, and compares it with the last run's. */
export class LogReporter implements Reporter {
  private readonly folder: string;
  private readonly logs = new Map<number, { descriptor: number; gutter: OutputGutter }>();

  constructor(private readonly cwd: string) {
    this.folder = join(cwd, '.nogit', 'testlogs');
    try {
      mkdirSync(this.folder, { recursive: true });
      accessSync(this.folder, constants.W_OK);
    } catch (error) {
      throw new UsageError(
        `Cannot write logs to .nogit/testlogs: ${(error as Error).message}. Make it a writable folder, or leave out --logfile.`,
      );
    }
  }

  onEvent(event: RunEvent): void {
    if (event.type === 'run:start') this.putAwayLastRun();
    else if (event.type === 'file:start') this.open(event.file);
    else if (event.type === 'output') {
      const log = this.logs.get(event.file.id);
      if (log) writeFileSync(log.descriptor, log.gutter.render(event.text));
    } else if (event.type === 'test:end') this.print(event.file, renderTest(event.test, this.cwd, PLAIN));
    else if (event.type === 'warning' && event.file) this.print(event.file, [`Warning: ${printable(event.message)}`]);
    else if (event.type === 'file:end') this.close(event.outcome);
    // Comparing long logs takes a while, in which no test should be waiting for the runner.
    else if (event.type === 'run:end') for (const file of event.outcome.files) this.review(file);
  }

  /** Older logs stay in `previous/` until a newer one replaces them, so a run of one file costs the others nothing. */
  private putAwayLastRun(): void {
    for (const name of ['00err', '00diff']) rmSync(join(this.folder, name), { recursive: true, force: true });
    for (const entry of readdirSync(this.folder, { withFileTypes: true })) {
      if (entry.isFile() && entry.name.endsWith('.log'))
        renameSync(join(this.folder, entry.name), this.placeIn('previous', entry.name));
    }
  }

  private open(file: TestFile): void {
    const descriptor = openSync(this.placeIn('.', logName(file)), 'w');
    this.logs.set(file.id, { descriptor, gutter: new OutputGutter('│ ', Number.POSITIVE_INFINITY) });
    this.print(file, [renderFileName(file)]);
  }

  private print(file: TestFile, lines: string[]): void {
    const log = this.logs.get(file.id);
    if (log) writeFileSync(log.descriptor, `${log.gutter.breakLine()}${lines.join('\n')}\n`);
  }

  private close(outcome: FileOutcome): void {
    const log = this.logs.get(outcome.file.id);
    try {
      this.print(outcome.file, renderFileEnd(outcome, this.cwd, PLAIN));
    } finally {
      this.logs.delete(outcome.file.id);
      if (log) closeSync(log.descriptor);
    }
  }

  private review({ file, status }: FileOutcome): void {
    const name = logName(file);
    const [current, previous] = [join(this.folder, name), join(this.folder, 'previous', name)];
    // A test may have emptied .nogit, as suites that keep their own files there do.
    if (!existsSync(current)) return;
    if (status === 'failed') copyFileSync(current, this.placeIn('00err', name));
    const difference = existsSync(previous) ? diffLogs(previous, current) : undefined;
    if (difference) writeFileSync(this.placeIn('00diff', name), difference);
  }

  private placeIn(subfolder: string, name: string): string {
    mkdirSync(join(this.folder, subfolder), { recursive: true });
    return join(this.folder, subfolder, name);
  }
}

import { StringDecoder } from 'node:string_decoder';
import type { Snapshot } from '../../../ts_tapbundle_protocol/index.js';
import type { Counts, Failure, FileOutcome, RunEvent, TestFile, TestOutcome } from '../events.js';
import type { FileEnd, FileSink } from '../execute/runtime.js';
import { UNSETTLED_AWAIT_EXIT_CODE } from '../worker/frames.js';
import { LiveTap, PrintedTap, type TapListener } from './foreign/index.js';
import type { Verdicts } from './judge.js';
import { COUNTED_AS } from './outcomes.js';
import { withLocation } from './stack-frames.js';
import { TapbundleJudge } from './tapbundle-judge.js';

/** The outcome of a TAP stream lists this many failed tests and this many others. The rest are reported and counted, but not kept. */
const MAX_KEPT = { failed: 10_000, others: 100_000 };

/** Ends the sentence "The test did not finish: …". */
function explain(end: Exclude<FileEnd, { type: 'skipped' }>): string {
  if (end.type === 'failed') return 'the file failed';
  if (end.type === 'signal') return `the process was killed by ${end.signal}`;
  if (end.idle && (end.code === 0 || end.code === UNSETTLED_AWAIT_EXIT_CODE)) {
    return 'the file was waiting for a promise that can never settle, so Node exited';
  }
  return `the process exited with code ${end.code}`;
}

/** Turns what one running file says into events, and at its end into an outcome. */
export class FileCollector implements FileSink {
  readonly snapshots: Snapshot[] = [];
  private readonly tests: TestOutcome[] = [];
  private readonly counts: Counts = { passed: 0, failed: 0, skipped: 0 };
  private readonly failures: Failure[] = [];
  private readonly decoders = { stdout: new StringDecoder(), stderr: new StringDecoder() };
  private readonly verdicts: Verdicts = {
    started: (name) => this.emit({ type: 'test:start', file: this.file, name }),
    ended: (test) => {
      test.failures = test.failures.map(withLocation);
      this.count(test);
      this.emit({ type: 'test:end', file: this.file, test });
    },
    failed: (failure) => this.fail(failure),
    warned: (message) => this.warn(message),
    skipped: (reason) => {
      this.skipReason = reason;
    },
    snapshot: (snapshot) => void this.snapshots.push(snapshot),
  };
  private readonly tapbundle = new TapbundleJudge(this.verdicts);
  /** Judges stdout. An ordinary file uses tapbundle before it prints, and never gets one. */
  private foreign?: LiveTap | PrintedTap;
  private skipReason?: string;

  constructor(
    private readonly file: TestFile,
    private readonly emit: (event: RunEvent) => void,
  ) {}

  protocol(lines: string): void {
    if (this.foreign instanceof PrintedTap) this.foreign.dismiss();
    this.foreign = undefined;
    this.tapbundle.push(lines);
  }

  output(stream: 'stdout' | 'stderr', bytes: Uint8Array): void {
    this.print(stream, this.decoders[stream].write(bytes as Buffer));
  }

  fail(failure: Failure): void {
    this.failures.push(withLocation(failure));
  }

  warn(message: string): void {
    this.emit({ type: 'warning', file: this.file, message });
  }

  /** `stoppedBecause` says why the runner itself ended the file. */
  finish(end: FileEnd, stoppedBecause?: string): Omit<FileOutcome, 'startMs' | 'durationMs'> {
    for (const stream of ['stdout', 'stderr'] as const) this.print(stream, this.decoders[stream].end());
    if (end.type === 'skipped') this.skipReason = end.reason;
    else this.judge(end, stoppedBecause);

    const { file, tests, failures } = this;
    const counts = { ...this.counts };
    const total = counts.passed + counts.failed + counts.skipped;
    if (total > tests.length)
      this.warn(`All ${total} results are counted, but only ${tests.length} are kept for reports.`);
    if (failures.length > 0) counts.failed++;
    if (counts.failed > 0) return { file, status: 'failed', counts, tests, failures };
    if (this.skipReason === undefined) return { file, status: 'passed', counts, tests, failures };
    return { file, status: 'skipped', reason: this.skipReason, counts: { ...counts, skipped: 1 }, tests, failures };
  }

  private judge(end: Exclude<FileEnd, { type: 'skipped' }>, stoppedBecause?: string): void {
    const crashed = this.failures.length > 0 && end.type === 'exit' && !end.idle;
    const because = stoppedBecause ?? (crashed ? 'the file failed' : explain(end));
    const abnormal = stoppedBecause !== undefined || end.type !== 'exit' || end.code !== 0;
    const namesTheCause = this.tapbundle.incomplete;
    const explained = abnormal || this.failures.length > 0;
    const failedItself = this.failures.length > 0;
    if (this.tapbundle.active) this.tapbundle.end(because, explained);
    else this.openForeign().end(explained);

    // A failed test is reason enough for an exit code, but not for being killed.
    const hasFailed = failedItself || (end.type === 'exit' && !stoppedBecause && this.counts.failed > 0);
    if (abnormal && !namesTheCause && !hasFailed)
      this.fail({ message: `${because[0].toUpperCase()}${because.slice(1)}.` });
  }

  private print(stream: 'stdout' | 'stderr', text: string): void {
    if (!text) return;
    if (stream === 'stdout' && !this.tapbundle.active) this.openForeign().push(text);
    else this.emit({ type: 'output', file: this.file, stream, text });
  }

  private openForeign(): LiveTap | PrintedTap {
    if (this.foreign) return this.foreign;
    const listener: TapListener = {
      ...this.verdicts,
      printed: (text) => this.emit({ type: 'output', file: this.file, stream: 'stdout', text }),
    };
    this.foreign = this.file.runtime === 'tap' ? new LiveTap(listener) : new PrintedTap(listener);
    return this.foreign;
  }

  private count(test: TestOutcome): void {
    const { counts } = this;
    counts[COUNTED_AS[test.status]]++;
    const hasRoom =
      test.status === 'failed' ? counts.failed <= MAX_KEPT.failed : counts.passed + counts.skipped <= MAX_KEPT.others;
    if (hasRoom || this.file.runtime !== 'tap') this.tests.push(test);
  }
}

import type { PaceOrder, PaceReady, PaceReport, PaceTimed } from '../../../../ts_tapbundle_protocol/index.js';
import { FileCollector } from '../../collect/file-collector.js';
import type { Failure, TestFile, TestOutcome } from '../../events.js';
import type { FileSink, PreparedFile } from '../../execute/runtime.js';
import { idOf } from './keyed-tests.js';
import type { MeasureOptions } from './measured.js';

export interface ProcessEnd {
  tests: TestOutcome[];
  failures: Failure[];
}

/** One process, or page, that runs a file only while one of these methods is awaited. */
export class PacedProcess {
  /** How many orders have made it start a worker thread. */
  threadStarts = 0;
  private readonly controller = new AbortController();
  private ended?: Promise<ProcessEnd>;
  /** Set while it is paused. */
  private pause?: { report: PaceReport; resume(order: PaceOrder): void };
  private onStop?: () => void;
  private isOver = false;
  private runningMs = 0;

  constructor(
    private readonly file: TestFile,
    private readonly prepared: PreparedFile,
    private readonly options: MeasureOptions,
  ) {}

  get hasEnded(): boolean {
    return this.isOver;
  }

  async ids(): Promise<number[]> {
    return (await this.prepared.processIds?.()) ?? [];
  }

  /** Runs on to the benchmark `id`. Resolves to nothing if the file ends, or arrives at one of `later`, instead. */
  async reach(id: string, later: string[]): Promise<PaceReady | undefined> {
    if (!this.ended) await this.untilStopped(() => this.start());
    while (this.pause) {
      const { report } = this.pause;
      if (report.type === 'ready' && idOf(report) === id) return report;
      if (report.type === 'ready' && later.includes(idOf(report))) break;
      await this.order({ type: 'end' });
    }
    return undefined;
  }

  /** Resolves to the time that was asked for, or to nothing when the benchmark has ended instead. */
  async order(order: PaceOrder): Promise<PaceTimed | undefined> {
    const { pause } = this;
    if (pause) await this.untilStopped(() => pause.resume(order));
    return this.pause?.report.type === 'timed' ? this.pause.report : undefined;
  }

  /** Lets the file run to its end, so that its hooks clean up. */
  async finish(): Promise<ProcessEnd> {
    while (this.pause) await this.order({ type: 'end' });
    return (await this.ended) ?? { tests: [], failures: [] };
  }

  /** Ends it, and all that it started, at once. */
  async kill(): Promise<void> {
    this.controller.abort('the run was interrupted');
    await (this.ended ?? this.prepared.discard());
  }

  /** `--timeout` counts only the time in which the process is not paused. */
  private async untilStopped(proceed: () => void): Promise<void> {
    const { timeoutSeconds, signal } = this.options;
    const interrupt = (): void => this.controller.abort('the run was interrupted');
    const timeOut = (): void => this.controller.abort(`the file timed out after ${timeoutSeconds} s`);
    const timer = timeoutSeconds ? setTimeout(timeOut, Math.max(0, timeoutSeconds * 1000 - this.runningMs)) : undefined;
    const start = performance.now();
    signal?.addEventListener('abort', interrupt);
    if (signal?.aborted) interrupt();
    this.pause = undefined;
    await new Promise<void>((resolve) => {
      this.onStop = resolve;
      proceed();
    });
    this.runningMs += performance.now() - start;
    clearTimeout(timer);
    signal?.removeEventListener('abort', interrupt);
  }

  private start(): void {
    const { signal } = this.controller;
    const collector = new FileCollector(this.file, () => {});
    const sink: FileSink = {
      protocol: (lines) => collector.protocol(lines),
      // The proving run has shown what the file prints.
      output: () => {},
      warn: () => {},
      fail: (failure) => collector.fail(failure),
      paused: (report, resume) => {
        if (signal.aborted || this.isOver) return;
        if (report.type === 'timed' && report.startedThread) this.threadStarts++;
        this.pause = { report, resume };
        this.onStop?.();
      },
    };
    this.ended = this.prepared
      .run(sink, signal)
      .then(
        (end): ProcessEnd => collector.finish(end, signal.reason),
        (error: Error): ProcessEnd => ({ tests: [], failures: [{ message: error.message }] }),
      )
      .finally(() => {
        this.isOver = true;
        this.pause = undefined;
        this.onStop?.();
      });
  }
}

import { availableParallelism } from 'node:os';
import type { HostOptions } from '../../ts_tapbundle_protocol/index.js';
import { FileCollector } from './collect/file-collector.js';
import { addCounts } from './collect/outcomes.js';
import type { PlannedFile } from './discover/plan-files.js';
import type { Failure, FileOutcome, RunEvent, RunOutcome, RuntimeName } from './events.js';
import { type FileEnd, type FileSink, failFile, type PreparedFile, type Runtime } from './execute/runtime.js';
import type { InternalRunOptions } from './run-options.js';
import { SnapshotStore } from './snapshots/snapshot-store.js';
import type { Workbench } from './workbench.js';

const SLOW_FILE_MS = 60_000;
const SLOW_FILE_WARNING =
  'Test file is running for more than 1 minute. Consider using --timeout to set a limit for each file, as in --timeout=300.';
/** How many files get ready beyond those that run. More than the cores can start would only take memory. */
const LOOKAHEAD = Math.min(availableParallelism(), 6);

/** Splits files into stretches that may overlap within themselves: the plain files, then each group. */
function toBatches(files: PlannedFile[]): PlannedFile[][] {
  const batches = new Map<number | undefined, PlannedFile[]>();
  for (const file of files) {
    if (!batches.has(file.group)) batches.set(file.group, []);
    batches.get(file.group)?.push(file);
  }
  return [...batches.values()];
}

/** One pass over a list of files. */
export class Run {
  private readonly start = performance.now();
  private readonly runtimes = new Map<RuntimeName, Runtime>();
  private readonly prepared = new Map<PlannedFile, PreparedFile>();
  private readonly outcomes: FileOutcome[] = [];
  private readonly failures: Failure[] = [];
  private readonly reporting: Promise<void>[] = [];
  private readonly running = new Set<AbortController>();
  private readonly hostOptions: HostOptions;
  private readonly snapshots: SnapshotStore;
  private preparedUpTo = 0;
  private startedCount = 0;

  constructor(
    private readonly files: PlannedFile[],
    private readonly options: InternalRunOptions,
    private readonly workbench: Workbench,
    /** Whether the files are only those that a change has affected. */
    private readonly isPartial = false,
  ) {
    const {
      tags = workbench.env.TSTEST_FILTER_TAGS?.split(',').filter(Boolean),
      grep,
      bail,
      proveBenchmarks,
    } = options;
    const { cwd, env, isCi } = workbench;
    const updateSnapshots = options.updateSnapshots || /^(?:true|1)$/i.test(env.UPDATE_SNAPSHOTS ?? '');
    this.snapshots = new SnapshotStore(cwd, { ...options, updateSnapshots }, isCi);
    const forbidNewSnapshots = this.snapshots.forbidsNew;
    this.hostOptions = { tags, grep, bail, forbidOnly: isCi, updateSnapshots, forbidNewSnapshots, proveBenchmarks };
  }

  async execute(): Promise<RunOutcome> {
    const { files, options, workbench } = this;
    const interrupt = (): void => {
      for (const controller of this.running) controller.abort('the run was interrupted');
    };
    options.signal?.addEventListener('abort', interrupt);
    try {
      const project = workbench.readProject();
      const coverage = options.coverage
        ? new (await import('./coverage/coverage.js')).Coverage(workbench.cwd, options)
        : undefined;
      for (const { file, skip } of files) {
        if (skip || this.runtimes.has(file.runtime)) continue;
        this.runtimes.set(file.runtime, await workbench.openRuntime(file.runtime, project, options, coverage));
      }
      this.emit({ type: 'run:start', cwd: workbench.cwd, files: files.map(({ file }) => file) });
      if (project.problem) this.emit({ type: 'warning', message: project.problem });
      for (const batch of toBatches(files)) await this.runBatch(batch);
      await this.discardPrepared();
      await Promise.all([...this.runtimes.values()].map((runtime) => runtime.settle?.()));
      await coverage?.finish(files).then(
        (events) => events.map((event) => this.emit(event)),
        (error: Error) => this.failures.push({ message: `Coverage failed: ${error.message}` }),
      );
    } finally {
      options.signal?.removeEventListener('abort', interrupt);
      await this.discardPrepared();
      await Promise.all([...this.runtimes.values()].map((runtime) => runtime.close()));
    }
    await Promise.all(this.reporting);
    this.emit({ type: 'run:end', outcome: this.summarise() });
    await Promise.all(this.reporting);
    return this.summarise();
  }

  private get shouldStop(): boolean {
    const { signal, bail } = this.options;
    return signal?.aborted === true || (bail === true && this.outcomes.some(({ status }) => status === 'failed'));
  }

  private async runBatch(batch: PlannedFile[]): Promise<void> {
    const width = batch[0].group === undefined ? Math.min(this.options.jobs ?? 1, batch.length) : batch.length;
    const queue = batch.values();
    const work = async (): Promise<void> => {
      for (const planned of queue) {
        if (this.shouldStop) return;
        this.outcomes.push(await this.runFile(planned));
      }
    };
    await Promise.all(Array.from({ length: this.options.inspectBrk ? 1 : width }, work));
  }

  private prepareAhead(): void {
    for (; this.preparedUpTo < this.files.length; this.preparedUpTo++) {
      const planned = this.files[this.preparedUpTo];
      const runtime = planned.skip ? undefined : this.runtimes.get(planned.file.runtime);
      if (this.preparedUpTo >= this.startedCount + (runtime?.lookahead ?? LOOKAHEAD)) break;
      if (runtime) this.prepared.set(planned, this.prepare(planned, runtime));
    }
  }

  private prepare(planned: PlannedFile, runtime: Runtime): PreparedFile {
    try {
      return runtime.prepare({ planned, options: this.hostOptions, snapshots: this.snapshots.read(planned) });
    } catch (error) {
      const run = async (sink: FileSink): Promise<FileEnd> => failFile(sink, [{ message: (error as Error).message }]);
      return { run, discard: async () => {} };
    }
  }

  private async discardPrepared(): Promise<void> {
    await Promise.all([...this.prepared.values()].map((prepared) => prepared.discard()));
    this.prepared.clear();
  }

  private async runFile(planned: PlannedFile): Promise<FileOutcome> {
    const { file } = planned;
    const startMs = performance.now() - this.start;
    this.startedCount++;
    this.prepareAhead();
    const prepared = this.prepared.get(planned);
    this.prepared.delete(planned);
    this.emit({ type: 'file:start', file });

    const collector = new FileCollector(file, (event) => this.emit(event));
    const controller = new AbortController();
    const { timeoutSeconds, inspectBrk } = this.options;
    const timer = timeoutSeconds
      ? setTimeout(() => controller.abort(`the file timed out after ${timeoutSeconds} s`), timeoutSeconds * 1000)
      : setTimeout(() => collector.warn(SLOW_FILE_WARNING), SLOW_FILE_MS);
    if (inspectBrk) clearTimeout(timer);
    this.running.add(controller);
    const end: FileEnd = (await prepared?.run(collector, controller.signal)) ?? {
      type: 'skipped',
      reason: planned.skip ?? '',
    };
    this.running.delete(controller);
    clearTimeout(timer);

    this.snapshots.write(planned, collector.snapshots, collector);
    const result = collector.finish(end, controller.signal.reason);
    const durationMs = Math.round(performance.now() - this.start - startMs);
    const outcome = { ...result, startMs: Math.round(startMs), durationMs };
    this.emit({ type: 'file:end', file, outcome });
    return outcome;
  }

  private summarise(): RunOutcome {
    const interrupted = this.options.signal?.aborted === true;
    const files = this.outcomes.toSorted((a, b) => a.file.id - b.file.id);
    const counts = addCounts(files.map((file) => file.counts));
    const failures = [...this.failures];
    const left = this.files.length - files.length;
    if (interrupted && counts.failed === 0) failures.push({ message: 'The run was interrupted.' });
    if (counts.passed + counts.failed === 0 && failures.length === 0) failures.push(...this.describeEmptyFilter());
    counts.failed += failures.length;
    counts.skipped += left;
    const durationMs = Math.round(performance.now() - this.start);
    return { ok: counts.failed === 0, counts, files, failures, durationMs, interrupted };
  }

  /** A filter with a typo must not look like a pass. With a part of the files, though, finding nothing is ordinary. */
  private describeEmptyFilter(): Failure[] {
    const { grep, tags = [] } = this.hostOptions;
    const filters = [
      ...(grep === undefined ? [] : [`--grep ${grep}`]),
      ...(tags.length > 0 ? [`--tags ${tags.join()}`] : []),
    ];
    if (filters.length === 0 || this.options.shard || this.isPartial) return [];
    return [{ message: `No test ran with ${filters.join(' and ')}.` }];
  }

  /** A reporter that throws fails the run, once, and the others carry on. */
  private emit(event: RunEvent): void {
    const blame = (error: unknown): void => {
      const { message = String(error), stack } = Object(error) as Partial<Error>;
      if (this.failures.length === 0)
        this.failures.push({ message: `A reporter failed on ${event.type}: ${message}`, stack });
    };
    for (const reporter of this.options.reporters ?? []) {
      try {
        const pending = reporter.onEvent(event);
        if (pending) this.reporting.push(Promise.resolve(pending).catch(blame));
      } catch (error) {
        blame(error);
      }
    }
  }
}

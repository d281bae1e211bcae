import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import type { TestKey } from '../../../../ts_tapbundle_protocol/index.js';
import { planFiles } from '../../discover/plan-files.js';
import type { RuntimeName, TestFile } from '../../events.js';
import type { Runtime } from '../../execute/runtime.js';
import { SnapshotStore } from '../../snapshots/snapshot-store.js';
import { Workbench } from '../../workbench.js';
import type { Measured, MeasureOptions, Version } from './measured.js';
import { PacedProcess } from './paced-process.js';

const MAX_PADDING = 16 * 1024;

/** One version of the project: starts its processes, and holds what they gave. */
export class Side {
  readonly measured: Measured = { benchmarks: [], failures: [], warnings: [] };
  private readonly workbench: Workbench;
  private readonly runtimes = new Map<RuntimeName, Runtime>();

  /** A side shares the browser of its `partner`, since whatever set two browsers apart would count in every pair. */
  constructor(
    readonly version: Version,
    private readonly options: MeasureOptions,
    partner?: Side,
  ) {
    this.workbench = new Workbench({ cwd: version.cwd, env: options.env }, partner?.workbench);
  }

  /** Gets a fresh process ready to run these tests of the file. None of the user's code runs yet. */
  async prepare(file: TestFile, tests: TestKey[]): Promise<PacedProcess> {
    const { cwd, isCi } = this.workbench;
    const runtime = await this.open(file.runtime);
    const planned = { ...planFiles([resolve(cwd, file.path)], { cwd, ci: isCi })[0], file };
    const snapshots = new SnapshotStore(cwd, this.options, isCi).read(planned);
    const paced = { tests, padding: ' '.repeat(randomInt(MAX_PADDING)) };
    return new PacedProcess(file, runtime.prepare({ planned, options: { paced }, snapshots }), this.options);
  }

  /** Waits until nothing is left of the processes that have ended. */
  async settle(): Promise<void> {
    for (const runtime of this.runtimes.values()) await runtime.settle?.();
  }

  warn(message: string): void {
    if (!this.measured.warnings.includes(message)) this.measured.warnings.push(message);
  }

  /** Advice is printed, but casts no doubt on the result. */
  advise(message: string): void {
    this.options.onAdvice?.(message);
  }

  async close(): Promise<void> {
    for (const runtime of this.runtimes.values()) await runtime.close();
    await this.workbench.close();
  }

  /** `--isolate=module` is not passed on: measuring needs fresh processes. */
  private async open(name: RuntimeName): Promise<Runtime> {
    const { workbench, runtimes, options } = this;
    const runtime =
      runtimes.get(name) ?? (await workbench.openRuntime(name, workbench.readProject(), { tsx: options.tsx }));
    runtimes.set(name, runtime);
    return runtime;
  }
}

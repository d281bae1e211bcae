/** Choices made on the command line that the test file has to carry out itself. */
export interface HostOptions {
  /** Run only tests that carry one of these tags. */
  tags?: string[];
  /** Run only tests whose full name matches this regular expression source. */
  grep?: string;
  /** Skip the remaining tests of the file after its first failure. */
  bail?: boolean;
  /** Treat `tap.only` as a failure. */
  forbidOnly?: boolean;
  /** Replace a stored snapshot that differs, instead of failing. */
  updateSnapshots?: boolean;
  /** Fail on a snapshot that is not stored yet, instead of recording it. */
  forbidNewSnapshots?: boolean;
  /**
   * Call each benchmark only a few times, to prove that it works, because it will be measured afterwards. It still
   * reports a measurement, however rough: that is how the runner knows it for a benchmark.
   */
  proveBenchmarks?: boolean;
  /** Run only these tests, and let the runner command each sample of a benchmark through `TestHost.pace`. */
  paced?: PacedOptions;
}

/** One test of a file. `occurrence` counts the tests of that name, from 1. */
export interface TestKey {
  name: string;
  occurrence: number;
}

interface PacedOptions {
  tests: TestKey[];
  /** Means nothing. Its length varies, so that no process finds its memory laid out just as the last one did. */
  padding: string;
}

/** What the runner tells a paused benchmark to do. */
export type PaceOrder =
  | { type: 'sample'; calls: number }
  /** Time the fixed workload. */
  | { type: 'reference' }
  /** End the benchmark and go on with the file. */
  | { type: 'end' };

/** What a benchmark says as it pauses. All times are in milliseconds. */
export type PaceReport = PaceReady | PaceTimed;

/** Its set-up and first call are done. The numbers are its own options, where it has them. */
export interface PaceReady extends TestKey {
  type: 'ready';
  time?: number;
  warmup?: number;
  minSamples?: number;
}

/** The last order took this long: for one call, or for the fixed workload. */
export interface PaceTimed {
  type: 'timed';
  timed: number;
  /** The same with what is done around each call. */
  wall: number;
  /** Added by a host that can tell: whether a worker thread was started meanwhile. */
  startedThread?: boolean;
}

/**
 * What a runner leaves on `globalThis` before it loads a test file. Without one, the file prints TAP on stdout.
 * A runner that loads several files into one process installs a new object for each.
 */
export interface TestHost {
  /** The absolute path of the test file. */
  readonly file: string;
  readonly options: HostOptions;
  /** This file's stored snapshots: serialised values by name. */
  readonly snapshots: Readonly<Record<string, string>>;
  /** Sends protocol lines, apart from whatever the test prints. They survive a crash that follows at once. */
  send(lines: string[]): void;
  /** Says that every test and hook has ended. The host then looks for what was left open and ends the file. */
  finish(): void;
  /** Reports to the runner and waits, using no processor time, for its next order. Only with `options.paced`. */
  pace?(report: PaceReport): PaceOrder | Promise<PaceOrder>;
}

/** The key of the `TestHost` on `globalThis`. */
export const HOST_KEY: unique symbol = Symbol.for('tstest-kit.host.1');

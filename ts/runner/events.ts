import type { ErrorInfo, Measurement, Metric } from '../../ts_tapbundle_protocol/index.js';

export type RuntimeName = 'node' | 'chromium' | 'deno' | 'bun' | 'tap';

/** One file on one runtime. A `.both` file makes two. */
export interface TestFile {
  /** Counts from 1 within a run, and ties events to their file. */
  id: number;
  /** Relative to the working folder, with forward slashes. */
  path: string;
  runtime: RuntimeName;
}

export interface SourceLocation {
  /** An absolute path. */
  file: string;
  line: number;
  column: number;
}

export interface Failure extends ErrorInfo {
  /** The innermost place in the project's own code. */
  location?: SourceLocation;
}

export type TestStatus = 'passed' | 'failed' | 'skipped' | 'todo';

export interface TestOutcome {
  /** The titles of the enclosing `describe` blocks and of the test, joined by ` > `. */
  name: string;
  status: TestStatus;
  /** Time in the last attempt's test function, without its hooks. */
  durationMs: number;
  /** Why it was skipped or is still to do. */
  reason?: string;
  /** Skipped because `--grep`, `--tags` or `only` chose other tests. */
  filtered?: boolean;
  /** How many attempts failed before the reported one. */
  retries: number;
  tags: string[];
  metrics: Metric[];
  /** Registered with `tap.bench`, whether or not it was measured. */
  benchmark?: boolean;
  /** A passed benchmark's timings. */
  measurement?: Measurement;
  /** The median of its samples. Absent where the benchmark was only proved to work, to be measured later. */
  callMs?: number;
  failures: Failure[];
}

/** `skipped` includes todo tests. A failure outside any test counts as one failed, a skipped file as one skipped. */
export interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

export interface FileOutcome {
  file: TestFile;
  status: 'passed' | 'failed' | 'skipped';
  /** Why the whole file was skipped. */
  reason?: string;
  counts: Counts;
  tests: TestOutcome[];
  /** Failures that belong to no test: a syntax error, a crash, a broken plan. */
  failures: Failure[];
  /** Milliseconds from the start of the run to the start of the file. */
  startMs: number;
  /** Wall time. */
  durationMs: number;
}

export interface RunOutcome {
  /** True only when every planned test ran and none failed. */
  ok: boolean;
  counts: Counts;
  files: FileOutcome[];
  /** Failures that belong to no file. */
  failures: Failure[];
  /** Wall time. */
  durationMs: number;
  interrupted: boolean;
}

export interface CoverageCount {
  covered: number;
  total: number;
}

export interface FileCoverage {
  /** Relative to the working folder, with forward slashes. */
  path: string;
  lines: CoverageCount;
  functions: CoverageCount;
  branches: CoverageCount;
  uncoveredLines: number[];
}

/** Events of files that run at the same time are interleaved. Later versions may add types; ignore unknown ones. */
export type RunEvent =
  | { type: 'run:start'; cwd: string; files: TestFile[] }
  | { type: 'file:start'; file: TestFile }
  | { type: 'test:start'; file: TestFile; name: string }
  | { type: 'test:end'; file: TestFile; test: TestOutcome }
  | { type: 'output'; file: TestFile; stream: 'stdout' | 'stderr'; text: string }
  | { type: 'warning'; file?: TestFile; message: string }
  | { type: 'file:end'; file: TestFile; outcome: FileOutcome }
  | { type: 'coverage'; files: FileCoverage[]; lcovPath: string }
  | { type: 'run:end'; outcome: RunOutcome };

/** Receives every event of a run, in order. The run waits for the promises it returns before it ends. */
export interface Reporter {
  onEvent(event: RunEvent): void | Promise<void>;
}

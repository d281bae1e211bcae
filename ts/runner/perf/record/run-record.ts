import type { Metric } from '../../../../ts_tapbundle_protocol/index.js';
import type { RuntimeName, TestStatus } from '../../events.js';

/** What `--save` writes. docs/run-records.md describes the file. */
export interface RunRecord {
  format: 'tstest-run';
  version: 1;
  /** When the run started, in ISO 8601. */
  startedAt: string;
  durationMs: number;
  /** Whether every planned test ran and none failed. */
  ok: boolean;
  /** Absent outside a git repository. */
  commit?: RecordedCommit;
  machine: RecordedMachine;
  files: RecordedFile[];
}

export interface RecordedCommit {
  hash: string;
  subject: string;
  branch?: string;
  /** Whether the work tree differed from the commit. */
  dirty: boolean;
}

/** What decides whether two runs' times can be compared. It holds no host or user name. */
export interface RecordedMachine {
  platform: string;
  arch: string;
  cpu: string;
  cores: number;
  memoryBytes: number;
  node: string;
}

export interface RecordedFile {
  /** Relative to the working folder, with forward slashes. */
  path: string;
  runtime: RuntimeName;
  status: 'passed' | 'failed' | 'skipped';
  /** From the start of the run. */
  startMs: number;
  durationMs: number;
  tests: RecordedTest[];
}

export interface RecordedTest {
  name: string;
  status: TestStatus;
  durationMs: number;
  metrics: Metric[];
  /** Only on a benchmark: one entry for each fresh process that measured it. */
  measurements?: Measurement[];
}

/** One process's timings of one benchmark. */
export interface Measurement {
  /** Milliseconds a call, in the order taken. Each is the mean of one batch. */
  samples: number[];
  /** Calls in a batch. */
  batchSize: number;
  /** Milliseconds that a fixed workload took between the samples, which tells how fast the machine was. */
  reference: number[];
}

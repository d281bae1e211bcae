import type { TestKey } from '../../../../ts_tapbundle_protocol/index.js';
import type { Failure, RunOutcome, RuntimeName } from '../../events.js';
import type { RunOptions } from '../../run-options.js';
import type { Measurement } from '../record/run-record.js';

/** One version of the project, and how its tests went in a run with `proveBenchmarks`. */
export interface Version {
  cwd: string;
  outcome: RunOutcome;
}

export interface MeasureOptions extends Pick<RunOptions, 'env' | 'signal' | 'timeoutSeconds' | 'tsx' | 'snapshotDir'> {
  /** The smallest change that matters, as a fraction. It decides which benchmarks are worth more processes. Default 0.1. */
  threshold?: number;
  /** Exactly this many processes for each side, instead of as many as a benchmark needs. */
  rounds?: number;
  /** Called before a file's first process, while nothing is being timed. */
  onFile?(file: { path: string; runtime: RuntimeName; benchmarks: number }): void;
  onAdvice?(message: string): void;
}

/** `occurrence` counts the entries of that name in the file's `FileOutcome.tests`, from 1. */
export interface BenchmarkKey extends TestKey {
  path: string;
  runtime: RuntimeName;
}

interface MeasuredBenchmark extends BenchmarkKey {
  /** One for each fresh process. */
  measurements: Measurement[];
}

/** A benchmark that passed its proof but could not be measured. */
interface MeasureFailure extends BenchmarkKey {
  failure: Failure;
}

/** What one version's benchmarks gave. After an interruption it holds no benchmarks. */
export interface Measured {
  benchmarks: MeasuredBenchmark[];
  failures: MeasureFailure[];
  /** Sentences for the user about how the measuring was done. */
  warnings: string[];
}

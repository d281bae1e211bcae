import type { RuntimeName } from '../../events.js';
import type { RunRecord } from '../record/run-record.js';

export type Verdict = 'slower' | 'faster' | 'unchanged' | 'inconclusive';

export interface CompareOptions {
  /** The smallest change that matters, as a fraction: 0.1 is 10%. */
  threshold: number;
  /** Whether the two records were measured in turns, so that their measurements and samples pair up by index. */
  paired: boolean;
}

export interface EntryName {
  /** A `timing` is an ordinary test's single duration, or a measured metric. It informs and never fails the gate. */
  kind: 'benchmark' | 'metric' | 'timing';
  file: string;
  runtime: RuntimeName;
  /** The second and later tests of one name in a file end in ` (#2)` and so on. */
  test: string;
  /** The metric's name, where the entry comes from one. */
  metric?: string;
  /** Why it is inconclusive or missing from one run, or what else a reader must know. */
  note?: string;
}

export interface ComparedEntry extends EntryName {
  /** `ms` for times. */
  unit: string;
  base: number;
  next: number;
  /** `next / base - 1`, as estimated. Absent when the base is 0. */
  change?: number;
  /** Bounds on `change` that hold for all entries together, at the comparison's confidence. */
  interval?: [low: number, high: number];
  verdict: Verdict;
  /** Whether this entry fails the gate. */
  regression: boolean;
  /** For drawing the two distributions. */
  samples?: { base: number[]; next: number[] };
}

export interface Comparison extends CompareOptions {
  base: RunRecord;
  next: RunRecord;
  /** As a fraction: 0.99 is 99%. */
  confidence: number;
  entries: ComparedEntry[];
  added: EntryName[];
  removed: EntryName[];
  /** Whole sentences: the machines differ, the speed drifted, a run had failures. */
  warnings: string[];
}

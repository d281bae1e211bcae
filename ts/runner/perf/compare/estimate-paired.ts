import type { Measurement } from '../record/run-record.js';
import { mean, midmean, sum, varianceOfMean } from './averages.js';
import type { Estimate, Estimates } from './estimate.js';
import { studentT } from './student-t.js';

/**
 * Each pair of processes gives one number, since its samples share that pair's compiled code and memory layout.
 * `tail` is the chance that the truth lies beyond one given end of one interval.
 */
export function estimatePaired(base: Measurement[], next: Measurement[], tail: number): Estimates {
  const pairs = base.map(({ samples }, index) => [samples, next[index].samples]);
  const typical = pairs.map(([before, after]) => midmean(neighbourRatios(before, after)));
  const total = pairs.map(([before, after]) => Math.log(sum(after) / sum(before)));
  return { typical: acrossPairs(typical, tail), total: acrossPairs(total, tail) };
}

/** A coarse clock can give a sample of 0, which has no ratio. */
function neighbourRatios(before: number[], after: number[]): number[] {
  return before.map((time, index) => Math.log(after[index] / time)).filter(Number.isFinite);
}

function acrossPairs(logRatios: number[], tail: number): Estimate {
  const logRatio = mean(logRatios);
  if (logRatios.length < 2) return { logRatio, margin: Infinity };
  return { logRatio, margin: studentT(tail, logRatios.length - 1) * Math.sqrt(varianceOfMean(logRatios)) };
}

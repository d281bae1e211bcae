import type { Measurement } from '../record/run-record.js';
import { mean, midmean, varianceOfMean } from './averages.js';
import type { Estimate, Estimates } from './estimate.js';
import { studentT } from './student-t.js';
import { undisturbed } from './undisturbed.js';

/** Code that waits on memory or on other threads feels a change of the machine more than the reference workload does. */
const DRIFT_FACTOR = 2;

/** Welch's interval across processes, widened for `drift`, the logarithm of the change in the machine's speed. */
export function estimateUnpaired(base: Measurement[], next: Measurement[], tail: number, drift: number): Estimates {
  function estimate(average: (samples: number[]) => number): Estimate {
    const [before, after] = [base, next].map((side) => side.map(({ samples }) => Math.log(average(samples))));
    const margin = welchMargin(before, after, tail) + DRIFT_FACTOR * Math.abs(drift);
    return { logRatio: mean(after) - mean(before), margin };
  }
  return { typical: estimate((samples) => midmean(undisturbed(samples))), total: estimate(mean) };
}

function welchMargin(before: number[], after: number[], tail: number): number {
  if (before.length < 2 || after.length < 2) return Infinity;
  const [a, b] = [varianceOfMean(before), varianceOfMean(after)];
  if (a + b === 0) return 0;
  const degrees = (a + b) ** 2 / (a ** 2 / (before.length - 1) + b ** 2 / (after.length - 1));
  return studentT(tail, degrees) * Math.sqrt(a + b);
}

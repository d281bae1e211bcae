import type { Measurement } from '../record/run-record.js';
import { ascending, mean, midmean, sum, varianceOfMean } from './averages.js';
import type { Estimate, Estimates } from './estimate.js';
import { studentT } from './student-t.js';
import { undisturbed } from './undisturbed.js';

/** The share of pairs that is set aside at each end. */
const TRIM = 0.2;
/** With fewer, the lost degrees of freedom would cost more than an outlier does. */
const FEWEST_KEPT = 8;

/**
 * Each pair of processes gives one number, since its samples share that pair's compiled code and memory layout.
 * `tail` is the chance that the truth lies beyond one given end of one interval.
 */
export function estimatePaired(base: Measurement[], next: Measurement[], tail: number): Estimates {
  const pairs = base.map(({ samples }, index) => [samples, next[index].samples]);
  const typical = pairs.map(([before, after]) => midmean(neighbourRatios(undisturbed(before), undisturbed(after))));
  const total = pairs.map(([before, after]) => Math.log(sum(after) / sum(before)));
  return { typical: acrossPairs(typical, tail), total: acrossPairs(total, tail) };
}

/** A coarse clock can give a sample of 0, which has no ratio. */
function neighbourRatios(before: number[], after: number[]): number[] {
  return before.map((time, index) => Math.log(after[index] / time)).filter(Number.isFinite);
}

/**
 * Tukey and McLaughlin's interval for a trimmed mean. Now and then one process of a pair is far slower throughout, because of
 * its core or its compiled code, and a plain t interval would let one such pair hide any change.
 */
function acrossPairs(logRatios: number[], tail: number): Estimate {
  const count = logRatios.length;
  if (count < 2 || !logRatios.every(Number.isFinite)) return { logRatio: mean(logRatios), margin: Infinity };
  const cut = Math.max(0, Math.min(Math.floor(count * TRIM), (count - FEWEST_KEPT) >> 1));
  const kept = ascending(logRatios).slice(cut, count - cut);
  const winsorised = logRatios.map((value) => Math.min(Math.max(value, kept[0]), kept[kept.length - 1]));
  const variance = (varianceOfMean(winsorised) * count * (count - 1)) / (kept.length * (kept.length - 1));
  return { logRatio: mean(kept), margin: studentT(tail, kept.length - 1) * Math.sqrt(variance) };
}

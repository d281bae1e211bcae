import type { Measurement } from '../record/run-record.js';
import { mean, midmean } from './averages.js';

/**
 * The logarithm of how much longer the reference workload took in `next`, or undefined if a side has no timings of it.
 * A lower clock rate moves the typical time, and a neighbour that takes turns on the core moves only the mean, so the
 * larger of the two changes counts.
 */
export function driftBetween(base: Measurement[], next: Measurement[]): number | undefined {
  const [before, after] = [base, next].map((side) => side.flatMap(({ reference }) => reference));
  const changes = [midmean, mean].map((average) => Math.log(average(after) / average(before)));
  return changes.filter(Number.isFinite).sort((a, b) => Math.abs(b) - Math.abs(a))[0];
}

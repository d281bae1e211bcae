import type { Measurement } from '../record/run-record.js';

/** In standard errors. The first is well under what a verdict of "changed" takes; the second is about an interval's half. */
const SUSPICIOUS = 2;
const MARGIN = 4;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Whether a benchmark is worth a second, fixed, number of pairs: it looks changed, or is too noisy to be called
 * unchanged. Since whatever could be called changed gets them, that verdict is in effect only given once, on the full
 * number, and looking early adds no false alarms.
 */
export function isInDoubt(pairs: Measurement[][], threshold: number): boolean {
  const changes = pairs.map(([base, next]) => Math.log(median(next.samples) / median(base.samples)));
  const mean = changes.reduce((sum, change) => sum + change, 0) / changes.length;
  const variance = changes.reduce((sum, change) => sum + (change - mean) ** 2, 0) / (changes.length - 1);
  const error = Math.sqrt(variance / changes.length);
  if (threshold === 0) return Math.abs(mean) > SUSPICIOUS * error;
  return Math.abs(mean) + MARGIN * error > Math.log1p(threshold);
}

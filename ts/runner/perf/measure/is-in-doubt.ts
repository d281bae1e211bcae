import type { Measurement } from '../record/run-record.js';

/** In standard errors. The first is under what a verdict of "changed" takes; the second is about an interval's half. */
const SUSPICIOUS = 2.5;
const MARGIN = 5;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

interface Change {
  size: number;
  error: number;
}

function estimate(changes: number[]): Change {
  const mean = sum(changes) / changes.length;
  const variance = sum(changes.map((change) => (change - mean) ** 2)) / (changes.length - 1);
  return { size: Math.abs(mean), error: Math.sqrt(variance / changes.length) };
}

/**
 * Whether a benchmark is worth a second, fixed, number of pairs: it looks changed, or is too noisy to be called
 * unchanged. Since whatever could be called changed gets them, that verdict is in effect only given once, on the full
 * number, and looking early adds no false alarms.
 */
export function isInDoubt(pairs: Measurement[][], threshold: number): boolean {
  const typical = estimate(
    pairs.map(([base, next]) => median(base.samples.map((time, index) => Math.log(next.samples[index] / time)))),
  );
  const total = estimate(pairs.map(([base, next]) => Math.log(sum(next.samples) / sum(base.samples))));
  const limit = Math.log1p(threshold);
  const looksChanged = ({ size, error }: Change): boolean => size > SUSPICIOUS * error && size > limit / 2;
  const isTooNoisy = threshold > 0 && typical.size + MARGIN * typical.error > limit;
  return looksChanged(typical) || looksChanged(total) || isTooNoisy;
}

import type { Measurement } from '../record/run-record.js';
import { mean, midmean } from './averages.js';
import type { CompareOptions } from './comparison.js';
import { driftBetween } from './drift.js';
import type { Estimate, Estimates } from './estimate.js';
import { estimatePaired } from './estimate-paired.js';
import { estimateUnpaired } from './estimate-unpaired.js';
import type { Finding } from './finding.js';
import { judge } from './judge.js';

export interface BenchmarkOptions extends CompareOptions {
  /** The chance that this benchmark's interval misses the truth. */
  risk: number;
  /** The drift over all benchmarks of the two records. */
  drift: number;
}

const NOTES = {
  tooFast: 'too fast for the clock to measure',
  oneProcess: 'measured in one process only, which gives no interval',
  noisy: 'too noisy to tell; a longer warmup or time may help',
  drifted: 'the speed of the machine changed too much to tell',
  nearThreshold: 'changed, perhaps by less than the threshold',
  uneven: 'the change is in only some of the samples, as from rare slow calls or garbage collection',
  maybeUneven: 'the typical sample is unchanged, but slow samples added to the total time',
};

/** Compares one benchmark's measurements, of which each side has at least one, each with at least one sample. */
export function compareBenchmark(base: Measurement[], next: Measurement[], options: BenchmarkOptions): Finding {
  const { threshold } = options;
  // Two views, each with two ends.
  const tail = options.risk / 4;
  const isPaired = options.paired && pairsUp(base, next);
  const drift = isPaired ? 0 : Math.max(Math.abs(options.drift), Math.abs(driftBetween(base, next) ?? 0));
  const estimates = isPaired ? estimatePaired(base, next, tail) : estimateUnpaired(base, next, tail, drift);
  const isUneven = totalDecides(estimates, threshold);
  const estimate = isUneven ? estimates.total : estimates.typical;
  const { logRatio, margin } = estimate;

  const samples = { base: base.flatMap((each) => each.samples), next: next.flatMap((each) => each.samples) };
  const [before, after] = [samples.base, samples.next].map(isUneven ? mean : midmean);
  const shown = { unit: 'ms', samples, verdict: 'inconclusive' } as const;
  if (!Number.isFinite(logRatio) || before * after === 0)
    return { ...shown, base: before, next: after, note: NOTES.tooFast };

  // The two times keep their level, and are set apart by the estimate, so that a reader's own division agrees with it.
  const level = Math.sqrt(before * after);
  const half = Math.exp(logRatio / 2);
  const sized = { ...shown, base: level / half, next: level * half, change: Math.expm1(logRatio) };
  if (margin === Infinity) return { ...sized, note: NOTES.oneProcess };

  const interval: [number, number] = [
    Math.expm1(logRatio - margin),
    Math.min(Math.expm1(logRatio + margin), Number.MAX_VALUE),
  ];
  const verdict = judge(estimate, threshold);
  if (verdict === 'inconclusive') return { ...sized, interval, note: whyInconclusive(estimate, drift, threshold) };
  if (isUneven) return { ...sized, interval, verdict, note: NOTES.uneven };
  if (verdict === 'unchanged' && hintsAtSlowdown(estimates.total, threshold)) {
    return { ...sized, interval, note: NOTES.maybeUneven };
  }
  return { ...sized, interval, verdict };
}

function pairsUp(base: Measurement[], next: Measurement[]): boolean {
  return (
    base.length === next.length && base.every(({ samples }, index) => samples.length === next[index].samples.length)
  );
}

/** The total time is what users pay, but it is the noisier view: it decides where it proves the other wrong, or a slowdown. */
function totalDecides({ typical, total }: Estimates, threshold: number): boolean {
  if (!Number.isFinite(typical.logRatio)) return true;
  const [usual, overall] = [judge(typical, threshold), judge(total, threshold)];
  if (usual === overall) return false;
  if (overall === 'slower') return true;
  return Math.abs(total.logRatio - typical.logRatio) > total.margin + typical.margin;
}

/** Past the threshold and halfway to proof: not enough to fail the gate, too much to call unchanged. */
function hintsAtSlowdown({ logRatio, margin }: Estimate, threshold: number): boolean {
  return judge({ logRatio, margin: margin / 2 }, threshold) === 'slower';
}

function whyInconclusive({ logRatio, margin }: Estimate, drift: number, threshold: number): string {
  if (Math.abs(logRatio) > margin) return NOTES.nearThreshold;
  if (drift > margin / 4) return NOTES.drifted;
  return threshold === 0 ? 'no change was found' : NOTES.noisy;
}

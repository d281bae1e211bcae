import type { Measurement } from '../../../ts_tapbundle_protocol/index.js';
import type { BenchTiming } from './bench-options.js';
import type { Sampler } from './sampler.js';

const DEFAULT_TIME = 800;
const WANTED_SAMPLES = 80;
const LONGEST_BATCH_MS = 100;
const MAX_SAMPLES = 10_000;
/** A slow function gets the usual least number of samples only while they fit into this many times its `time`. */
const PATIENCE = 4;
const USUAL_MIN_SAMPLES = 10;
const FEWEST_SAMPLES = 3;
/** Samples are taken again, once, if their batches should have been this many times as large. */
const MISFIT = 10;
/** The reference workload gets about one part of the time in this many. */
const REFERENCE_SHARE = 12;

/** Measures a benchmark that waits for no runner. */
export async function runFreely(
  sampler: Sampler,
  { time = DEFAULT_TIME, warmup = time / 4, minSamples }: BenchTiming,
): Promise<Measurement> {
  const batchMs = Math.min(time / WANTED_SAMPLES, LONGEST_BATCH_MS);
  await sampler.warmUp(warmup);
  const batchSize = await sampler.chooseBatchSize(batchMs);
  const measurement = await takeSamples(sampler, batchSize, time, minSamples);
  // A function that was still far from its speed after the warm-up got batches too short to trust.
  const fitting = await sampler.chooseBatchSize(batchMs);
  return fitting > batchSize * MISFIT ? takeSamples(sampler, fitting, time, minSamples) : measurement;
}

async function takeSamples(
  sampler: Sampler,
  batchSize: number,
  time: number,
  minSamples?: number,
): Promise<Measurement> {
  const { now } = sampler.clock;
  const samples: number[] = [];
  const reference = [sampler.reference()];
  const start = now();
  let nextReference = start + reference[0] * REFERENCE_SHARE;
  const isEnough = (spent: number): boolean =>
    spent >= time && samples.length >= (minSamples ?? (spent < time * PATIENCE ? USUAL_MIN_SAMPLES : FEWEST_SAMPLES));
  while (samples.length < MAX_SAMPLES && !isEnough(now() - start)) {
    samples.push(await sampler.sample(batchSize));
    if (now() < nextReference) continue;
    reference.push(sampler.reference());
    // By the fastest, or a busy spell would thin out the very readings that show it.
    nextReference = now() + Math.min(...reference) * REFERENCE_SHARE;
  }
  return { samples, batchSize, reference };
}

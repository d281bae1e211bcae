import type { Measured, MeasureOptions, Version } from './measured.js';

export type { BenchmarkKey, Measured, MeasuredBenchmark, MeasureFailure, MeasureOptions, Version } from './measured.js';

/**
 * Measures both versions' benchmarks in turns. One that both have gets as many measurements and samples on each side,
 * and index i was taken next to index i. One that only one version has is measured alone.
 */
export async function measureAgainst(_input: {
  base: Version;
  next: Version;
  options: MeasureOptions;
}): Promise<{ base: Measured; next: Measured }> {
  throw new Error('Paced measuring is not available yet.');
}

/** Measures one version's benchmarks, each in several fresh processes. */
export async function measureAlone(_input: Version & { options: MeasureOptions }): Promise<Measured> {
  throw new Error('Paced measuring is not available yet.');
}

import { measureSides } from './measure-sides.js';
import type { Measured, MeasureOptions, Version } from './measured.js';
import { Side } from './side.js';

export type { BenchmarkKey, Measured, MeasureOptions, Version } from './measured.js';

/**
 * Measures both versions' benchmarks in turns. One that both have gets as many measurements and samples on each side,
 * and index i was taken next to index i. One that only one version has is measured alone.
 */
export async function measureAgainst({
  base,
  next,
  options,
}: {
  base: Version;
  next: Version;
  options: MeasureOptions;
}): Promise<{ base: Measured; next: Measured }> {
  const baseSide = new Side(base, options);
  const nextSide = new Side(next, options, baseSide);
  await measureSides([baseSide, nextSide], options);
  return { base: baseSide.measured, next: nextSide.measured };
}

/** Measures one version's benchmarks, each in several fresh processes. */
export async function measureAlone({
  cwd,
  outcome,
  options,
}: Version & { options: MeasureOptions }): Promise<Measured> {
  const side = new Side({ cwd, outcome }, options);
  await measureSides([side], options);
  return side.measured;
}

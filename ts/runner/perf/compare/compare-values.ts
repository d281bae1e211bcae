import type { Metric } from '../../../../ts_tapbundle_protocol/index.js';
import { ascending, median, sum } from './averages.js';
import type { Finding } from './finding.js';

/** A test's duration is in whole milliseconds, so two equal ones can differ by this much. */
const DURATION_STEP_MS = 1;

/** Compares what a test recorded under one name. An exact quantity that it recorded several times is added up. */
export function compareExact(base: Metric[], next: Metric[]): Finding {
  // In order of size, so that rounding does not depend on the order of recording.
  const [before, after] = [base, next].map((side) => sum(ascending(side.map(({ value }) => value))));
  const { unit, better } = next[0];
  const doubt = unitDoubt(base, next);
  if (doubt) return { unit, base: before, next: after, verdict: 'inconclusive', note: doubt };
  const isWorse = better === 'higher' ? after < before : after > before;
  const verdict = after === before ? 'unchanged' : isWorse ? 'slower' : 'faster';
  const notes = [
    ...(better === 'higher' ? ['higher is better'] : []),
    ...(base.length + next.length > 2 ? [`the sum of ${base.length}, then ${next.length} values`] : []),
  ];
  return { unit, ...sized(before, after), verdict, ...(notes.length > 0 && { note: notes.join('; ') }) };
}

/** A measured quantity comes from one process, so it shows a change but cannot prove one. Repeats give their median. */
export function compareMeasured(base: Metric[], next: Metric[], threshold: number): Finding {
  const samples = { base: base.map(({ value }) => value), next: next.map(({ value }) => value) };
  const [before, after] = [median(samples.base), median(samples.next)];
  const { unit } = next[0];
  const doubt = unitDoubt(base, next);
  if (doubt) return { unit, base: before, next: after, verdict: 'inconclusive', note: doubt };
  return {
    ...observed(before, after, unit, threshold * Math.abs(before)),
    ...(base.length + next.length > 2 && { samples }),
  };
}

export function compareDurations(base: number, next: number, threshold: number): Finding {
  return observed(base, next, 'ms', Math.max(threshold * base, DURATION_STEP_MS));
}

function observed(base: number, next: number, unit: string, tolerance: number): Finding {
  if (Math.abs(next - base) <= tolerance) return { unit, ...sized(base, next), verdict: 'unchanged' };
  return { unit, ...sized(base, next), verdict: 'inconclusive', note: 'measured once' };
}

function sized(base: number, next: number): Pick<Finding, 'base' | 'next' | 'change'> {
  return base === 0 ? { base, next } : { base, next, change: (next - base) / Math.abs(base) };
}

function unitDoubt(base: Metric[], next: Metric[]): string | undefined {
  const units = new Set([...base, ...next].map(({ unit }) => unit));
  if (units.size === 1) return undefined;
  return `recorded in different units: ${[...units].map((unit) => `"${unit}"`).join(', then ')}`;
}

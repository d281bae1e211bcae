import type { RunRecord } from '../record/run-record.js';
import { type BenchmarkOptions, compareBenchmark } from './compare-benchmark.js';
import { compareDurations, compareExact, compareMeasured } from './compare-values.js';
import type { ComparedEntry, CompareOptions, Comparison } from './comparison.js';
import { driftBetween } from './drift.js';
import type { Finding } from './finding.js';
import type { Entry } from './list-entries.js';
import { machineDifferences } from './machine-differences.js';
import { matchEntries } from './match-entries.js';
import { warningsOf } from './warnings.js';

const CONFIDENCE = 0.99;

/** Compares two runs entry by entry. docs/regression-method.md gives the method and its reasons. */
export function compareRecords(base: RunRecord, next: RunRecord, { threshold, paired }: CompareOptions): Comparison {
  const { both, added, removed } = matchEntries(base, next);
  const benchmarks = both.filter(([, entry]) => entry.name.kind === 'benchmark');
  const [before, after] = [0, 1].map((side) => benchmarks.flatMap((pair) => pair[side].measurements));
  const drift = paired ? 0 : (driftBetween(before, after) ?? 0);
  const differences = machineDifferences(base.machine, next.machine);
  // Bonferroni's correction. Only benchmarks have intervals, so only they share the risk.
  const options = { threshold, paired, drift, risk: (1 - CONFIDENCE) / benchmarks.length };
  const entries = both.map(([old, entry]) => compareEntry(old, entry, options, differences.length > 0));
  const warnings = warningsOf({ base, next, entries, removed, differences, drift });
  return { threshold, paired, base, next, confidence: CONFIDENCE, entries, added, removed, warnings };
}

function compareEntry(base: Entry, next: Entry, options: BenchmarkOptions, machinesDiffer: boolean): ComparedEntry {
  const kind = base.name.kind === next.name.kind ? next.name.kind : 'timing';
  const finding = find(base, next, kind === 'metric', options);
  const doubt = machinesDiffer && kind !== 'metric' ? 'measured on different machines' : doubtOf(base, next, finding);
  if (doubt) return { ...next.name, kind, ...finding, verdict: 'inconclusive', regression: false, note: doubt };
  return { ...next.name, kind, ...finding, regression: finding.verdict === 'slower' };
}

function find(base: Entry, next: Entry, isExact: boolean, options: BenchmarkOptions): Finding {
  if (isExact) return compareExact(base.metrics, next.metrics);
  if (next.metrics.length > 0) return compareMeasured(base.metrics, next.metrics, options.threshold);
  if (next.measurements.length > 0) return compareBenchmark(base.measurements, next.measurements, options);
  return compareDurations(base.test.durationMs, next.test.durationMs, options.threshold);
}

/** Why the two sides may not have done the same work. */
function doubtOf(base: Entry, next: Entry, { verdict }: Finding): string | undefined {
  if (base.namesakes !== next.namesakes && verdict !== 'unchanged') {
    return `${base.namesakes}, then ${next.namesakes} tests have this name; give each its own`;
  }
  if (base.test.status === 'failed') return 'the test failed in the base run';
  // A test may fail on the very count that it has just recorded, so a worse count stands.
  const isWorseCount = next.name.kind === 'metric' && verdict === 'slower';
  return next.test.status === 'failed' && !isWorseCount ? 'the test failed in the new run' : undefined;
}

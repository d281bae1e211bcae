import type { EntryName } from '../../compare/comparison.js';
import { type Entry, listEntries } from '../../compare/index.js';
import type { RunRecord } from '../../record/run-record.js';
import { quantile } from './quantile.js';

export interface TrendPoint {
  /** The index of its record. */
  run: number;
  value: number;
  /** The quartiles of a benchmark's samples. */
  range?: [low: number, high: number];
}

export interface TrendSeries extends EntryName {
  unit: string;
  points: TrendPoint[];
}

export function keyOf({ kind, file, runtime, test, metric }: EntryName): string {
  return JSON.stringify([kind, file, runtime, test, metric]);
}

function readingOf({ name, measurements, metrics }: Entry): Omit<TrendPoint, 'run'> {
  if (name.kind === 'metric') return { value: metrics.reduce((sum, { value }) => sum + value, 0) };
  const samples = measurements.flatMap((each) => each.samples).sort((a, b) => a - b);
  return { value: quantile(samples, 0.5), range: [quantile(samples, 0.25), quantile(samples, 0.75)] };
}

/** Each benchmark and exact metric that passed in at least two of the records. A new unit starts a new series. */
export function trendSeries(records: RunRecord[]): TrendSeries[] {
  const all = new Map<string, TrendSeries>();
  for (const [run, record] of records.entries()) {
    for (const entry of listEntries(record).values()) {
      if (entry.name.kind === 'timing' || entry.test.status !== 'passed') continue;
      const unit = entry.metrics[0]?.unit ?? 'ms';
      const key = keyOf(entry.name) + unit;
      const series = all.get(key) ?? { ...entry.name, unit, points: [] };
      series.points.push({ run, ...readingOf(entry) });
      all.set(key, series);
    }
  }
  return [...all.values()].filter(({ points }) => points.length > 1);
}

import type { EntryName } from '../../compare/comparison.js';
import type { RecordedTest, RunRecord } from '../../record/run-record.js';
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

type Reading = Pick<TrendSeries, 'kind' | 'metric' | 'unit'> & Omit<TrendPoint, 'run'>;

export function keyOf({ kind, file, runtime, test, metric }: EntryName): string {
  return JSON.stringify([kind, file, runtime, test, metric]);
}

function readingsOf({ measurements = [], metrics }: RecordedTest): Reading[] {
  const readings = metrics
    .filter(({ exact }) => exact !== false)
    .map(({ name, unit, value }): Reading => ({ kind: 'metric', metric: name, unit, value }));
  const samples = measurements.flatMap((each) => each.samples).sort((a, b) => a - b);
  if (samples.length === 0) return readings;
  const [low, value, high] = [0.25, 0.5, 0.75].map((fraction) => quantile(samples, fraction));
  return [{ kind: 'benchmark', unit: 'ms', value, range: [low, high] }, ...readings];
}

/** Each benchmark and exact metric that passed in at least two of the records. */
export function trendSeries(records: RunRecord[]): TrendSeries[] {
  const all = new Map<string, TrendSeries>();
  records.forEach(({ files }, run) => {
    for (const { path: file, runtime, tests } of files) {
      const repeats = new Map<string, number>();
      for (const test of tests.filter(({ status }) => status === 'passed')) {
        for (const { value, range, ...what } of readingsOf(test)) {
          const name = { ...what, file, runtime, test: test.name };
          const shared = keyOf(name) + what.unit;
          const repeat = repeats.get(shared) ?? 0;
          repeats.set(shared, repeat + 1);
          const series = all.get(`${repeat} ${shared}`) ?? { ...name, points: [] };
          series.points.push({ run, value, range });
          all.set(`${repeat} ${shared}`, series);
        }
      }
    }
  });
  return [...all.values()].filter(({ points }) => points.length > 1);
}

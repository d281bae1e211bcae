import type { Metric } from '../../../../ts_tapbundle_protocol/index.js';
import type { Measurement, RecordedTest, RunRecord } from '../record/run-record.js';
import type { EntryName } from './comparison.js';

/** One side of an entry. */
export interface Entry {
  name: EntryName;
  test: RecordedTest;
  /** Identifies the test across records. */
  testKey: string;
  /** How many tests of its file have this test's name. */
  namesakes: number;
  /** Empty unless it is a benchmark. */
  measurements: Measurement[];
  /** Everything that the test recorded under the metric's name. Empty unless it is a metric. */
  metrics: Metric[];
}

/** A record's entries, by a key that is the same in every record. Tests that share a name are numbered in order. */
export function listEntries(record: RunRecord): Map<string, Entry> {
  const tests = record.files.flatMap(({ path, runtime, tests }) =>
    tests.map((test) => ({ file: path, runtime, test })),
  );
  const entries = new Map<string, Entry>();
  for (const [nameKey, namesakes] of groupBy(tests, ({ file, runtime, test }) =>
    JSON.stringify([file, runtime, test.name]),
  )) {
    for (const [index, { file, runtime, test }] of namesakes.entries()) {
      const testKey = `${nameKey}${index}`;
      const place = { file, runtime, test: index === 0 ? test.name : `${test.name} (#${index + 1})` };
      const common = { test, testKey, namesakes: namesakes.length, measurements: [], metrics: [] };
      const measurements = (test.measurements ?? []).filter(({ samples }) => samples.length > 0);
      const kind = measurements.length > 0 ? 'benchmark' : 'timing';
      entries.set(testKey, { ...common, name: { kind, ...place }, measurements });
      for (const [metric, metrics] of groupBy(test.metrics, ({ name }) => name)) {
        const isExact = metrics.every(({ exact }) => exact !== false);
        entries.set(`${testKey} ${metric}`, {
          ...common,
          name: { kind: isExact ? 'metric' : 'timing', ...place, metric },
          metrics,
        });
      }
    }
  }
  return entries;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

import { studentT } from '../../../ts/runner/perf/compare/student-t.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { compareTests, MACHINE } from './compare-records.js';

const counting = (values, marks = {}, test = {}) => ({
  metrics: [values].flat().map((value) => ({ name: 'requests', value, unit: '', ...marks })),
  ...test,
});
const metricOf = (base, next, options = {}) =>
  compareTests([base], [next], options).entries.find(({ metric }) => metric);

/** A benchmark whose processes take these times, all on a machine where the reference workload takes `reference`. */
const timed = (times, reference = [1], test = {}) => ({
  measurements: times.map((time) => ({ samples: [time, time, time], batchSize: 1, reference })),
  ...test,
});
const around = (time, spread = 0.001) => [-2, -1, 0, 0, 1, 2].map((step) => time * (1 + step * spread));
const entryOf = (base, next, options = {}) => compareTests([base], [next], options).entries[0];

tap.test('t quantiles agree with the published table', async () => {
  const tails = [0.1, 0.05, 0.025, 0.01, 0.005, 0.001];
  const table = [
    [1, [3.078, 6.314, 12.706, 31.821, 63.657, 318.309]],
    [2, [1.886, 2.92, 4.303, 6.965, 9.925, 22.327]],
    [5, [1.476, 2.015, 2.571, 3.365, 4.032, 5.893]],
    [10, [1.372, 1.812, 2.228, 2.764, 3.169, 4.144]],
    [30, [1.31, 1.697, 2.042, 2.457, 2.75, 3.385]],
    [100, [1.29, 1.66, 1.984, 2.364, 2.626, 3.174]],
  ];
  for (const [degrees, row] of table)
    expect(tails.map((tail) => Number(studentT(tail, degrees).toFixed(3)))).toEqual(row);
});

tap.test('t quantiles hold far out in the tail, and for fractional degrees', async () => {
  // As SciPy's `t.isf` gives them.
  const known = [
    [1e-6, 1, 318309.9],
    [0.00025, 1.3, 261.2237],
    [0.00025, 5, 7.975653],
    [1e-6, 7.5, 13.05217],
    [1e-5, 19, 5.626766],
    [0.0025, 1000, 2.813278],
  ];
  for (const [tail, degrees, value] of known) expect(studentT(tail, degrees) / value).toBeCloseTo(1, 4);
});

for (const [what, base, next, wanted] of [
  ['that is equal', counting(3), counting(3), { verdict: 'unchanged', regression: false, change: 0 }],
  ['that grows by less than the threshold', counting(1000), counting(1001), { verdict: 'slower', regression: true }],
  ['that shrinks', counting(2), counting(1), { verdict: 'faster', regression: false, change: -0.5 }],
  ['that grows from below zero', counting(-2), counting(-1), { verdict: 'slower', change: 0.5 }],
  [
    'that should be high and falls',
    counting(2, { better: 'higher' }),
    counting(1, { better: 'higher' }),
    { regression: true },
  ],
  [
    'that should be high and rises',
    counting(1, { better: 'higher' }),
    counting(2, { better: 'higher' }),
    { verdict: 'faster' },
  ],
  ['that is recorded once more', counting([1, 1]), counting([1, 1, 1]), { base: 2, next: 3, regression: true }],
  ['that is recorded in another order', counting([0.1, 0.2, 0.3]), counting([0.3, 0.2, 0.1]), { verdict: 'unchanged' }],
  [
    'whose unit changes',
    counting(1, { unit: 'KiB' }),
    counting(1024, { unit: 'B' }),
    { verdict: 'inconclusive', regression: false },
  ],
  ['that grows in a test that now fails', counting(1), counting(2, {}, { status: 'failed' }), { regression: true }],
  [
    'that shrinks in a test that now fails',
    counting(2),
    counting(1, {}, { status: 'failed' }),
    { verdict: 'inconclusive' },
  ],
  [
    'whose test failed before',
    counting(1, {}, { status: 'failed' }),
    counting(2),
    { verdict: 'inconclusive', regression: false },
  ],
]) {
  tap.test(`an exact metric ${what} is ${JSON.stringify(wanted)}`, async () => {
    expect(metricOf(base, next)).toMatchObject({ kind: 'metric', ...wanted });
  });
}

tap.test('an exact metric that grows from 0 gates, and has no relative change', async () => {
  const { regression, change } = metricOf(counting(0), counting(1));
  expect([regression, change]).toEqual([true, undefined]);
});

tap.test('a single timing and a metric that is measured in either run never gate', async () => {
  const informs = { kind: 'timing', verdict: 'inconclusive', regression: false, change: 9 };
  expect(entryOf({ durationMs: 100 }, { durationMs: 1000 })).toMatchObject(informs);
  expect(metricOf(counting([1, 2, 9], { exact: false }), counting([20, 10, 30], { exact: false }))).toMatchObject(
    informs,
  );
  expect(metricOf(counting(1, { exact: false }), counting(10))).toMatchObject(informs);
  expect(metricOf(counting(1), counting(10, { exact: false }))).toMatchObject(informs);
  expect(entryOf({ durationMs: 0 }, { durationMs: 1 }).verdict).toEqual('unchanged');
});

for (const [time, spread, verdict] of [
  [1.2, 0.001, 'slower'],
  [1.2, 0.02, 'slower'],
  [0.8, 0.001, 'faster'],
  [1.05, 0.001, 'unchanged'],
  [1.09, 0.01, 'inconclusive'],
  [1.2, 0.2, 'inconclusive'],
  [1, 0.2, 'inconclusive'],
]) {
  tap.test(`a benchmark that takes ${time} times as long, with a spread of ${spread}, is ${verdict}`, async () => {
    for (const paired of [true, false]) {
      const entry = entryOf(timed(around(1, 0)), timed(around(time, spread)), { paired });
      expect(entry).toMatchObject({ kind: 'benchmark', verdict, regression: verdict === 'slower' });
      expect(entry.next / entry.base - 1).toBeCloseTo(entry.change, 9);
      expect(entry.interval[0] < time - 1 && time - 1 < entry.interval[1]).toEqual(true);
    }
  });
}

tap.test('more benchmarks widen each interval, and more tests do not', async () => {
  const widthWith = (others) => {
    const { interval } = compareTests([timed(around(1, 0)), ...others], [timed(around(1, 0.01)), ...others]).entries[0];
    return interval[1] - interval[0];
  };
  const named = (test) => Array.from({ length: 20 }, (_, index) => ({ ...test, name: `b${index}` }));
  expect(widthWith(named(timed(around(1))))).toBeGreaterThan(1.3 * widthWith([]));
  expect(widthWith(named(counting(1)))).toEqual(widthWith([]));
});

tap.test('one process proves nothing, however many samples it took', async () => {
  for (const paired of [true, false]) {
    const { verdict, interval, change } = entryOf(timed([1]), timed([3]), { paired });
    expect([verdict, interval]).toEqual(['inconclusive', undefined]);
    expect(change).toBeCloseTo(2);
  }
});

tap.test('samples of 0, and measurements that do not pair up, give finite numbers', async () => {
  for (const paired of [true, false]) {
    for (const [base, next] of [
      [
        [0, 0],
        [1, 1],
      ],
      [
        [1, 1],
        [0, 0],
      ],
      [
        [0, 1],
        [1, 1],
      ],
      [
        [1, 1.1],
        [1, 2, 3],
      ],
    ]) {
      const entry = entryOf(timed(base), timed(next), { paired });
      expect(entry.verdict).toEqual('inconclusive');
      expect(JSON.stringify(entry)).not.toContain('null');
    }
  }
});

tap.test('times from another machine never gate, while exact metrics do', async () => {
  for (const machine of [
    { cpu: 'Other' },
    { cores: 4 },
    { arch: 'arm64' },
    { node: '22.0.0' },
    { memoryBytes: 2 ** 34 },
  ]) {
    const { entries, warnings } = compareTests(
      [timed(around(1), [1], counting(1))],
      [timed(around(3), [1], counting(2))],
      { machine },
    );
    expect(entries.map(({ kind, verdict }) => [kind, verdict])).toEqual([
      ['benchmark', 'inconclusive'],
      ['metric', 'slower'],
    ]);
    expect(warnings.join()).toContain('different machines');
  }
  expect(compareTests([{}], [{}], { machine: { memoryBytes: MACHINE.memoryBytes - 4096 } }).warnings).toEqual([]);
});

tap.test(
  'a machine that slowed down is named and not blamed on the code, unless the code slowed far more',
  async () => {
    for (const reference of [[1.3], [1, 1, 1, 1, 1, 1, 1, 3.4]]) {
      const { entries, warnings } = compareTests([timed(around(1))], [timed(around(1.5), reference)]);
      expect(entries[0]).toMatchObject({ verdict: 'inconclusive', regression: false });
      expect(warnings.join()).toContain('30% more time');
      expect(entryOf(timed(around(1)), timed(around(4), reference)).regression).toEqual(true);
    }
  },
);

tap.test('added, removed, skipped and failed entries are listed, and none gates', async () => {
  const [gone, skipped, broken] = ['gone', 'skipped', 'broken'].map((name) => timed(around(1), [1], { name }));
  const { entries, added, removed, warnings } = compareTests(
    [gone, skipped, broken, counting(1), { name: 'woken', status: 'todo' }],
    [
      { name: 'fresh' },
      { name: 'skipped', status: 'skipped' },
      { name: 'broken', status: 'failed' },
      {},
      { name: 'woken' },
    ],
  );
  const brief = (names) => names.map(({ test, metric, note }) => [test, metric, note].filter(Boolean).join(': '));
  expect(brief(entries)).toEqual(['a']);
  expect(brief(added)).toEqual(['fresh', 'woken: marked todo in the base run']);
  expect(brief(removed)).toEqual([
    'gone',
    'skipped: skipped in the new run',
    'broken: failed in the new run',
    'a: requests',
  ]);
  expect(warnings).toEqual([
    '1 test failed in the new run.',
    "Skipped or failed tests left 2 of the base run's benchmarks and exact metrics unchecked.",
  ]);
});

tap.test('tests that share a name are matched in order, unless their number changed', async () => {
  const gates = (base, next) =>
    compareTests(
      base.map((n) => counting(n)),
      next.map((n) => counting(n)),
    )
      .entries.filter(({ regression }) => regression)
      .map(({ test }) => test);
  expect(gates([1, 5], [1, 5])).toEqual([]);
  expect(gates([1, 5], [1, 6])).toEqual(['a (#2)']);
  expect(gates([1, 5], [5])).toEqual([]);
});

tap.test('runs with nothing in common say so', async () => {
  expect(compareTests([{ name: 'x' }], []).warnings.join()).toContain('nothing was compared');
});

export default tap.start();

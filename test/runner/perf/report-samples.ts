/** Comparisons made by hand, so that the reports are tested apart from the statistics. */

export const HOSTILE = [
  '<img src=x onerror="document.title=1"><script>document.title=1</script>',
  '</title></style></svg><a href="https://example.test">"\'&amp;',
  '@octocat #12 GH-3 :tada: www.example.test [a](https://example.test) **b** $x$',
  'a | b \\| c \\\\| d `e` ``f`` \\',
  'line\n# break \u001b[31m\u202e ##[error]x ::error::y',
];

export const MACHINE = {
  platform: 'linux',
  arch: 'x64',
  cpu: 'Example CPU 3.0GHz',
  cores: 4,
  memoryBytes: 2 ** 34,
  node: '22.11.0',
};

function samplesAround(centre, spread = 0.03, count = 200) {
  let state = Math.round(centre * 1e7) % 2147483646 || 1;
  const random = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return Array.from(
    { length: count },
    () => centre * (1 + spread * (random() + random() - 1.3 - Math.log(random()) / 2)),
  );
}

export const record = (more = {}) => ({
  format: 'tstest-run',
  version: 1,
  startedAt: '2026-03-02T10:00:00.000Z',
  durationMs: 4200,
  ok: true,
  commit: { hash: 'a1b2c3d4e5f6', subject: 'Cache the parsed index', branch: 'main', dirty: false },
  machine: MACHINE,
  files: [],
  ...more,
});

export const file = (path, tests, more = {}) => ({
  path,
  runtime: 'node',
  status: 'passed',
  startMs: 0,
  durationMs: 100,
  tests: tests.map((test) => ({ status: 'passed', durationMs: 5, metrics: [], ...test })),
  ...more,
});

const where = { file: 'test/index.test.ts', runtime: 'node' };

export const benchmark = (test, verdict, change, { base = 1.2, margin = 0.02, ...more } = {}) => ({
  ...where,
  kind: 'benchmark',
  test,
  unit: 'ms',
  base,
  next: base * (1 + change),
  change,
  interval: [change - margin, change + margin],
  verdict,
  regression: verdict === 'slower',
  samples: { base: samplesAround(base, margin * 2), next: samplesAround(base * (1 + change), margin * 2) },
  ...more,
});

export const metric = (test, base, next, more = {}) => ({
  ...where,
  kind: 'metric',
  test,
  metric: 'requests',
  unit: '',
  base,
  next,
  change: base === 0 ? undefined : next / base - 1,
  verdict: next > base ? 'slower' : next < base ? 'faster' : 'unchanged',
  regression: next > base,
  ...more,
});

export const timing = (test, base, next) => ({
  ...metric(test, base, next),
  kind: 'timing',
  metric: undefined,
  unit: 'ms',
  regression: false,
});

export const comparison = (entries, more = {}) => ({
  threshold: 0.1,
  confidence: 0.99,
  paired: true,
  base: record(),
  next: record({ startedAt: '2026-03-03T10:00:00.000Z' }),
  entries,
  added: [],
  removed: [],
  warnings: [],
  ...more,
});

/** Every field that holds someone else's text has a hostile one. */
export function hostileComparison() {
  const entries = HOSTILE.flatMap((name) => [
    benchmark(name, 'slower', 0.3, { file: name, note: name }),
    metric(name, 1, 2, { metric: name, unit: name }),
    timing(name, 100, 900),
  ]);
  const measurements = [{ samples: [1, 2], batchSize: 1, reference: [1] }];
  const run = (day) =>
    record({
      startedAt: `2026-03-0${day}T10:00:00.000Z`,
      commit: { hash: '<b>@a`b', subject: HOSTILE[0], branch: HOSTILE[2], dirty: true },
      machine: { ...MACHINE, cpu: HOSTILE[day % 2] },
      files: HOSTILE.map((name) => file(name, [{ name }, { name, measurements }])),
    });
  return comparison(entries, { base: run(1), next: run(2), added: entries, removed: entries, warnings: HOSTILE });
}

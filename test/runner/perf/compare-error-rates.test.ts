import { expect, tap } from '../../../ts_tapbundle/index.js';
import { compareTests } from './compare-records.js';

const BENCHMARKS = 10;
const PROCESSES = 10;
const SAMPLES = 24;
const RUNS = 50;

function seeded(seed) {
  let state = seed;
  const uniform = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

/** `offset` is how much processes differ; `stalls` and `bursts` are chances for each sample. */
const NOISES = {
  'a quiet machine': { offset: 0.003, stalls: 0, bursts: 0 },
  'heavy tails': { offset: 0.01, stalls: 0.1, bursts: 0 },
  'processes that differ': { offset: 0.03, stalls: 0, bursts: 0 },
  bursts: { offset: 0.01, stalls: 0, bursts: 0.1 },
  'all of these': { offset: 0.025, stalls: 0.1, bursts: 0.1 },
};

/** Two processes that take turns. A burst doubles the time of whatever runs during it. */
function pairOf({ uniform, normal }, { offset, stalls, bursts }, slow) {
  let load = 1;
  const take = (time) => {
    if (uniform() < bursts / 2) load = 3 - load;
    return time * load * Math.exp(0.02 * normal()) * (uniform() < stalls ? 1 / uniform() ** 0.8 : 1);
  };
  const levels = [0, 1].map(() => Math.exp(offset * normal()));
  const sides = levels.map(() => ({ samples: [], batchSize: 1, reference: [] }));
  for (let index = 0; index < SAMPLES; index++) {
    for (const side of index % 2 ? [0, 1] : [1, 0]) {
      sides[side].samples.push(take(levels[side] * (side === 1 ? slow(index) : 1)));
      if (index % 6 === 0) sides[side].reference.push(take(1));
    }
  }
  return sides;
}

/** The entries of each run. Only the first benchmark is changed, by the factor that `slow` gives for each sample. */
function simulate(
  noise,
  { slow = (_index) => 1, threshold = 0.1, paired = true, runs = RUNS, drift = (_random) => [1, 1] },
) {
  const random = seeded(6);
  return Array.from({ length: runs }, () => {
    const tests = [[], []];
    const [felt, shown] = drift(random);
    for (let index = 0; index < BENCHMARKS; index++) {
      const pair = () => pairOf(random, noise, (at) => felt * (index === 0 ? slow(at) : 1));
      const pairs = Array.from({ length: PROCESSES }, () => (paired ? pair() : [pair()[0], pair()[1]]));
      for (const [, next] of pairs) next.reference = next.reference.map((time) => time * shown);
      for (const side of [0, 1]) tests[side].push({ name: `b${index}`, measurements: pairs.map((each) => each[side]) });
    }
    return compareTests(tests[0], tests[1], { threshold, paired }).entries;
  });
}

const alarms = (runs) => runs.filter((entries) => entries.some(({ regression }) => regression)).length;
const found = (runs) => runs.filter(([first]) => first.regression).length;

for (const [name, noise] of Object.entries(NOISES)) {
  tap.test(`with ${name}, identical code fails at most 1 run in 50, even at a threshold of 0`, async () => {
    expect(alarms(simulate(noise, { threshold: 0 }))).toBeLessThanOrEqual(RUNS / 50);
  });

  tap.test(`with ${name}, 20% is found 19 times in 20, and its interval holds the truth`, async () => {
    const runs = simulate(noise, { slow: () => 1.2, runs: 40 });
    expect(found(runs)).toBeGreaterThanOrEqual(38);
    expect(runs.filter(([{ interval }]) => interval[0] < 0.2 && 0.2 < interval[1]).length).toBeGreaterThanOrEqual(39);
  });
}

tap.test('on a quiet machine, 3% is found 9 times in 10 at a threshold of 0', async () => {
  expect(
    found(simulate(NOISES['a quiet machine'], { slow: () => 1.03, threshold: 0, runs: 20 })),
  ).toBeGreaterThanOrEqual(18);
});

tap.test('a pair in which one process was far slower throughout hides no slowdown', async () => {
  const benchmark = (times) => ({
    measurements: times.map((time) => ({ samples: [time], batchSize: 1, reference: [] })),
  });
  const next = [1.2, 1.21, 1.19, 1.2, 0.6, 1.22, 1.18, 1.2, 1.21, 1.19];
  const [entry] = compareTests([benchmark(next.map(() => 1))], [benchmark(next)], { paired: true }).entries;
  expect(entry.verdict).toEqual('slower');
  expect(entry.change).toBeCloseTo(0.2, 1);
});

tap.test('a slowdown in one sample of eight, which no median shows, is found and sized', async () => {
  for (const paired of [true, false]) {
    const runs = simulate(NOISES['a quiet machine'], { slow: (index) => (index % 8 ? 1 : 3), paired, runs: 10 });
    expect(found(runs)).toEqual(10);
    for (const [{ change }] of runs) expect(change).toBeCloseTo(0.25, 1);
  }
});

tap.test('code that trades rare long pauses for a slower typical call is judged by its total', async () => {
  const runs = simulate(NOISES['a quiet machine'], { slow: (index) => (index % 8 ? 0.7 : 3.1), runs: 10 });
  expect(runs.map(([{ verdict }]) => verdict)).toEqual(Array(10).fill('unchanged'));
});

tap.test('saved records raise no alarm when the code feels a drift more than the reference does', async () => {
  const drift = ({ normal }) => {
    const shown = Math.exp(0.15 * normal());
    return [shown ** 1.7, shown];
  };
  for (const noise of [NOISES['a quiet machine'], NOISES['all of these']]) {
    expect(alarms(simulate(noise, { paired: false, drift, runs: 50 }))).toBeLessThanOrEqual(1);
  }
});

tap.test('saved records of a steady machine show 20%', async () => {
  expect(found(simulate(NOISES['a quiet machine'], { slow: () => 1.2, paired: false, runs: 20 }))).toEqual(20);
});

export default tap.start();

import { expect, tap } from '../../../../ts_tapbundle/index.js';
import { runFreely } from '../../../../ts_tapbundle/tap/bench/run-freely.js';
import { Sampler } from '../../../../ts_tapbundle/tap/bench/sampler.js';

/** Measures a function whose calls cost what `costOf(calls so far)` says, on a clock that only they move. */
async function simulate(costOf, { tick = 1e-6, setupMs = 0, ...timing } = {}) {
  let time = 0;
  let made = 0;
  const now = () => Math.floor(time / tick) * tick;
  const loop = (calls) => {
    time += setupMs * calls;
    const start = now();
    time += costOf(made) * calls;
    made += calls;
    return now() - start;
  };
  const timed = loop(1);
  const sampler = new Sampler(loop, { timed, wall: now() }, { now, tick });
  sampler.reference = () => {
    time += 4;
    return 4;
  };
  return { ...(await runFreely(sampler, timing)), time, made };
}

const worstError = (samples, cost) => Math.max(...samples.map((sample) => Math.abs(sample / cost - 1)));

tap.test.each([
  [3e-7, 1e-6],
  [2.5e-4, 1e-6],
  [0.5, 1e-6],
  [3e-7, 0.1],
  [0.033, 0.1],
])('a call of %s ms is measured within 2% in about a second, by a clock with steps of %s ms', async (cost, tick) => {
  const { samples, reference, time } = await simulate(() => cost, { tick });
  expect(worstError(samples, cost)).toBeLessThan(0.02);
  expect(samples.length).toBeGreaterThan(60);
  expect(time).toBeGreaterThan(950);
  expect(time).toBeLessThan(1100);
  expect(reference.length).toBeGreaterThan(10);
  expect((reference.length * 4) / time).toBeLessThan(0.1);
});

tap.test('batches stay long enough for a coarse clock when there is little time', async () => {
  const { samples } = await simulate(() => 1e-4, { tick: 0.1, time: 20 });
  expect(worstError(samples, 1e-4)).toBeLessThan(0.025);
});

tap.test.each([
  [100, 10, 13],
  [1000, 4, 6],
  [5000, 3, 5],
])('a call of %s ms gets %s samples from %s calls', async (cost, count, calls) => {
  const { samples, batchSize, made } = await simulate(() => cost);
  expect([samples.length, batchSize, made]).toEqual([count, 1, calls]);
});

tap.test('minSamples holds however slow the function is', async () => {
  expect((await simulate(() => 5000, { minSamples: 12 })).samples).toHaveLength(12);
});

tap.test.each([1, 2, 3])('%s slow calls at the start leave no mark on a fast function', async (slow) => {
  const { samples, batchSize } = await simulate((made) => (made < slow ? 300 : 1e-4));
  expect(worstError(samples, 1e-4)).toBeLessThan(0.001);
  expect(batchSize).toBeGreaterThan(50_000);
});

tap.test('a slow set-up makes batches smaller, not the benchmark longer, and no sample is 0', async () => {
  const { samples, time } = await simulate(() => 1e-5, { setupMs: 5, tick: 0.1 });
  expect(time).toBeLessThan(1500);
  expect(Math.min(...samples)).toBeGreaterThan(0);
});

tap.test('a sample keeps its nanoseconds', async () => {
  expect((await simulate(() => 1234.567891, { tick: 1e-7 })).samples[0]).toEqual(1234.567891);
});

export default tap.start();

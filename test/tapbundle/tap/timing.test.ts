import { expect, tap } from '../../../ts_tapbundle/index.js';
import { never, runInProcess, throws } from './run-in-process.js';

tap.test('a test reports the time until it passed, failed, skipped or timed out', async () => {
  const run = await runInProcess((t) => {
    t.testParallel('a', (tools) => tools.delayFor(10));
    t.testParallel('b', (tools) => tools.delayFor(10).then(throws('no')));
    t.testParallel('c', (tools) => tools.delayFor(10).then(tools.skip));
    t.timeout(10).testParallel('d', never);
  });
  expect(run.verdicts).toEqual(['pass', 'fail', 'skip', 'fail']);
  for (const { time } of run.tests) expect(time).toBeGreaterThanOrEqual(10);
});

tap.test('tests that are not run report 0', async () => {
  const run = await runInProcess((t) => [t.skip.test('a', never), t.todo.test('b', never)]);
  expect(run.tests.map((test) => test.time)).toEqual([0, 0]);
});

tap.test('hooks and earlier attempts are not counted', async () => {
  const began = performance.now();
  let attempts = 0;
  const run = await runInProcess((t) => {
    t.beforeEach((tools) => tools.delayFor(10));
    t.afterEach((tools) => tools.delayFor(10));
    t.retry(3).test('a', (tools) => (++attempts === 1 ? tools.delayFor(10).then(throws('no')) : undefined));
  });
  expect(run.tests[0]).toMatchObject({ ok: true, retry: 1, errors: [] });
  // Four hooks and one attempt took 50 ms of the whole at the least, however slow the machine is.
  expect(run.tests[0].time).toBeLessThanOrEqual(Math.ceil(performance.now() - began) - 50);
});

tap.test('replaced clocks, timers and console.log change nothing', async (tools) => {
  const replaced = ['Date', 'performance', 'setTimeout', 'clearTimeout', 'setImmediate', 'console'];
  const originals = Object.getOwnPropertyDescriptors(globalThis);
  const restore = () => {
    for (const key of replaced) Object.defineProperty(globalThis, key, originals[key]);
  };
  tools.defer(restore);
  let handle: unknown;
  const run = await runInProcess((t) => {
    t.beforeAll(() => {
      for (const key of replaced) Object.defineProperty(globalThis, key, { value: undefined, configurable: true });
    });
    t.afterAll(restore);
    handle = t.test('a', (inner) => inner.delayFor(5));
    t.timeout(1).test('b', never);
  });
  expect(run.verdicts).toEqual(['pass', 'fail']);
  expect(run.tests[0].time).toBeGreaterThanOrEqual(5);
  expect(handle.hrtMeasurement.milliSeconds).toEqual(run.tests[0].time);
});

tap.test('delayFor is never early by either clock', async (tools) => {
  for (let round = 0; round < 60; round++) {
    const length = [0, 0.5, 1, 2, 3][round % 5];
    const [wall, monotonic] = [Date.now(), performance.now()];
    await tools.delayFor(length);
    expect(performance.now() - monotonic).toBeGreaterThanOrEqual(length);
    expect(Date.now() - wall).toBeGreaterThanOrEqual(length);
  }
});

tap.test('a timeout beyond the range of a timer does not fire at once', async () => {
  const run = await runInProcess((t) => t.timeout(2 ** 40).test('a', (tools) => tools.delayFor(5)));
  expect(run.verdicts).toEqual(['pass']);
});

export default tap.start();

import { expect, fn, tap } from '../../../ts_tapbundle/index.js';
import { never, runInProcess } from './run-in-process.js';

const real = { setTimeout, Date };

tap.test('timers and Date move only when the clock does', async (tools) => {
  const clock = await tools.useFakeTimers({ now: new Date('2020-01-01') });
  const ring = fn();
  setTimeout(() => Promise.resolve().then(() => setTimeout(ring, 1000)), 59_000);
  await clock.tickAsync(59_999);
  expect(ring).not.toHaveBeenCalled();
  clock.tick(1);
  expect(ring).toHaveBeenCalledOnce();
  expect(new Date().toISOString()).toEqual('2020-01-01T00:01:00.000Z');
});

tap.test('delayFor and expect.poll wait in real time', async (tools) => {
  const clock = await tools.useFakeTimers({ now: 0 });
  await tools.delayFor(3);
  let tries = 0;
  await expect.poll(() => ++tries, { interval: 1, timeout: 60_000 }).toEqual(3);
  expect([clock.now, Date.now()]).toEqual([0, 0]);
});

tap.test('a second call replaces the clock, and uninstalling twice is harmless', async (tools) => {
  const first = await tools.useFakeTimers({ now: 1 });
  await tools.useFakeTimers({ now: 2, toFake: ['Date'] });
  first.uninstall();
  expect([Date.now(), setTimeout]).toEqual([2, real.setTimeout]);
});

tap.test('timeouts and timings stay real, and real time is back after a failure', async (tools) => {
  (await tools.useFakeTimers()).uninstall();
  const run = await runInProcess((t) => {
    t.beforeEach(async (inner) => inner.context.set('clock', await inner.useFakeTimers()));
    t.test('a', ({ context }) => context.get('clock').tick('10:00:00'));
    t.timeout(5).test('b', never);
  });
  expect(run.verdicts).toEqual(['pass', 'fail']);
  expect(run.tests[0].time).toBeLessThan(36_000_000);
  expect({ setTimeout, Date }).toEqual(real);
});

tap.test('fake timers are refused where they would reach other tests', async () => {
  const run = await runInProcess((t) => {
    t.testParallel('a', (tools) => tools.useFakeTimers());
    t.test('b', (tools) => tools.useFakeTimers());
    t.afterAll((tools) => tools.useFakeTimers());
  });
  for (const { errors } of run.tests) expect(errors[0].message).toInclude('not parallel');
  expect(run.fileErrors).toEqual([expect.stringContaining('lasts for one test')]);
});

export default tap.start();

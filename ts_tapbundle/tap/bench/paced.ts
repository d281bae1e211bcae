import { HOST_KEY, type PaceReport, type TestHost } from '../../../ts_tapbundle_protocol/index.js';
import type { Attempt } from '../attempt.js';
import type { BenchTiming } from './bench-options.js';
import type { Sampler } from './sampler.js';

/** Takes each sample when the runner says so, and hands it over at once. The test's own result then holds none. */
export async function runPaced(
  sampler: Sampler,
  { time, warmup, minSamples }: BenchTiming,
  attempt: Attempt,
): Promise<undefined> {
  const host = (globalThis as { [HOST_KEY]?: TestHost })[HOST_KEY];
  const { name = '', occurrence = 1 } = attempt.test ?? {};
  let report: PaceReport = { type: 'ready', name, occurrence, time, warmup, minSamples };
  for (;;) {
    const order = await attempt.offTheClock(() => host?.pace?.(report));
    if (!order || order.type === 'end') return;
    if (order.type === 'sample')
      report = { type: 'timed', timed: await sampler.sample(order.calls), wall: sampler.lastWall };
    else {
      const timed = sampler.reference();
      report = { type: 'timed', timed, wall: timed };
    }
  }
}

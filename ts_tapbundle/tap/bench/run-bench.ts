import type { Measurement } from '../../../ts_tapbundle_protocol/index.js';
import { type Attempt, StopSignal } from '../attempt.js';
import { runUntracked } from '../context.js';
import type { TapTools } from '../tap-tools.js';
import { benchClock } from './bench-clock.js';
import type { Benchmark } from './bench-options.js';
import { compileLoop, type LoopParts } from './compile-loop.js';
import { runPaced } from './paced.js';
import { runFreely } from './run-freely.js';
import { Sampler } from './sampler.js';

/** Takes the place of a benchmark's test function. Like a step of the attempt, it never rejects. */
export async function runBench(attempt: Attempt, tools: TapTools, benchmark: Benchmark): Promise<void> {
  const { run, setup, teardown, setupEach, teardownEach } = benchmark;
  let isGivenUp = false;
  let tearDown: (() => unknown) | undefined;
  const checkOpen = (): void => {
    if (isGivenUp || !attempt.shouldGoOn) throw new StopSignal();
  };
  const body = async (): Promise<void> => {
    const shared = await setup?.(tools);
    tearDown = teardown && (() => teardown(shared, tools));
    // A set-up that outlived its timeout has still made something.
    if (isGivenUp && tearDown) attempt.session.addCleanup(tearDown, attempt);
    checkOpen();
    const input = setup ? shared : tools;
    const parts = { run, setupEach, teardownEach, shared, input, tools, now: benchClock().now, checkOpen };
    attempt.measurement = await runUntracked({ session: attempt.session, attempt }, async () =>
      measure(await startSampler(attempt, parts), benchmark, attempt),
    );
  };
  await attempt.step(body, { isTimed: true });
  isGivenUp = true;
  attempt.benchStage = 'teardown';
  if (tearDown) await attempt.step(tearDown, { origin: 'teardown failed' });
  attempt.benchStage = 'ended';
}

/** Decides when the samples are taken. */
async function measure(sampler: Sampler, benchmark: Benchmark, attempt: Attempt): Promise<Measurement | undefined> {
  const { proveBenchmarks, paced } = attempt.session.output.options;
  if (paced) return runPaced(sampler, benchmark, attempt);
  if (proveBenchmarks) return { samples: [await sampler.sample(1)], batchSize: 1, reference: [] };
  return runFreely(sampler, benchmark);
}

/** Makes the first call, which alone records metrics and snapshots, and shows whether the function is async. */
async function startSampler(attempt: Attempt, parts: LoopParts): Promise<Sampler> {
  const { run, now, checkOpen } = parts;
  let isAsync = false;
  const watched: LoopParts['run'] = (input, tools) => {
    const result = run(input, tools);
    isAsync = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    return result;
  };
  const callOnce = compileLoop('single', { ...parts, run: watched });
  const start = now();
  const timed = await callOnce(1);
  const wall = now() - start;
  checkOpen();
  attempt.benchStage = 'repeating';
  const kind = parts.setupEach || parts.teardownEach ? 'single' : isAsync ? 'async' : 'sync';
  return new Sampler(compileLoop(kind, parts), { timed, wall }, benchClock(), checkOpen);
}

import type { Measurement } from '../../../ts_tapbundle_protocol/index.js';
import { type Attempt, StopSignal } from '../attempt.js';
import { runInContext, runUntracked } from '../context.js';
import type { TapTools } from '../tap-tools.js';
import { benchClock } from './bench-clock.js';
import type { Benchmark } from './bench-options.js';
import { compileLoop, type LoopParts } from './compile-loop.js';
import { runPaced } from './paced.js';
import { runFreely } from './run-freely.js';
import { Sampler } from './sampler.js';

/** A benchmark's test function: set-up, the measurement, tear-down. */
export async function runBench(attempt: Attempt, tools: TapTools, benchmark: Benchmark): Promise<void> {
  const { run, setup, teardown, setupEach, teardownEach } = benchmark;
  const context = { session: attempt.session, attempt };
  const shared = await setup?.(tools);
  let isTornDown = false;
  const tearDown = async (): Promise<void> => {
    if (isTornDown) return;
    isTornDown = true;
    attempt.benchStage = 'teardown';
    try {
      await teardown?.(shared, tools);
    } finally {
      attempt.benchStage = 'ended';
    }
  };
  // After a failure it runs as a cleanup, as a call that timed out may never return here.
  attempt.session.addCleanup(tearDown, attempt);
  const parts = { run, setupEach, teardownEach, shared, input: setup ? shared : tools, tools, now: benchClock().now };
  try {
    attempt.measurement = await runUntracked(context, async () =>
      measure(await startSampler(attempt, parts), benchmark, attempt),
    );
  } finally {
    if (attempt.benchStage === 'repeating') attempt.benchStage = 'ended';
  }
  await runInContext(context, tearDown);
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
  const checkOpen = (): void => {
    if (attempt.hasEnded || !attempt.shouldGoOn) throw new StopSignal();
  };
  const { run, now } = parts;
  let isAsync = false;
  const watched: LoopParts['run'] = (input, tools) => {
    const result = run(input, tools);
    isAsync = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    return result;
  };
  const callOnce = compileLoop('single', { ...parts, run: watched });
  checkOpen();
  const start = now();
  const timed = await callOnce(1);
  const wall = now() - start;
  checkOpen();
  attempt.benchStage = 'repeating';
  const kind = parts.setupEach || parts.teardownEach ? 'single' : isAsync ? 'async' : 'sync';
  return new Sampler(compileLoop(kind, parts), { timed, wall }, benchClock(), checkOpen);
}

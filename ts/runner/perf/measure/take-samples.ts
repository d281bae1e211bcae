import type { PaceOrder, PaceTimed } from '../../../../ts_tapbundle_protocol/index.js';
import type { Measurement } from '../record/run-record.js';
import { type Pace, SLOW_CALL_MS } from './pace.js';
import type { PacedProcess } from './paced-process.js';

const WARM_BATCH_MS = 2.5;
const MAX_GROWTH = 8;
const MAX_CALLS = 2 ** 29;
/** Beyond this, more time goes into longer samples, which keeps a record small. */
const MAX_SAMPLES = 200;
/** With fewer than a few samples one outlier decides a pair, so a slow function may take so many times as long for them. */
const FEW_SAMPLES = 8;
const PATIENCE = 3;

/** The process that was given an order ended the benchmark instead. */
export class Dropout extends Error {
  constructor(readonly process: PacedProcess) {
    super('A benchmark ended while it was being measured.');
  }
}

/** Gives each process the order, one after the other. The times are in the order of `processes` either way. */
async function inTurns(processes: PacedProcess[], order: PaceOrder, backwards: boolean): Promise<PaceTimed[]> {
  const times: PaceTimed[] = [];
  for (const process of backwards ? processes.toReversed() : processes) {
    const time = await process.order(order);
    if (!time) throw new Dropout(process);
    times.push(time);
  }
  return backwards ? times.reverse() : times;
}

interface Warmed {
  calls: number;
  /** For one call on the slower side. */
  callMs: number;
  /** The last batch, if the function is so slow that it is to count as a sample. */
  kept?: PaceTimed[];
}

/** Every side makes the same calls in the same batches, so their compilers and heaps get equally far. */
async function warmUp(processes: PacedProcess[], { sampleMs, warmMs, samplingMs }: Pace): Promise<Warmed> {
  // An interruption can only lengthen a batch, so each side's fastest is the best guide.
  let fastest = processes.map(() => Number.POSITIVE_INFINITY);
  for (let turn = 0, calls = 1, spent = 0; ; turn++) {
    const times = await inTurns(processes, { type: 'sample', calls }, turn % 2 === 1);
    fastest = times.map(({ wall }, index) => Math.min(wall, fastest[index]));
    const callMs = Math.max(...fastest);
    spent += callMs * calls;
    const wanted = Math.min(Math.ceil(Math.max(sampleMs, samplingMs / MAX_SAMPLES) / callMs), MAX_CALLS);
    if (spent >= warmMs && Math.min(...fastest) >= SLOW_CALL_MS) return { calls, callMs, kept: times };
    if (spent >= warmMs && turn > 0 && wanted <= calls * 2) return { calls: wanted, callMs };
    calls = Math.min(Math.max(wanted, Math.floor(WARM_BATCH_MS / callMs)), calls * MAX_GROWTH, MAX_CALLS);
  }
}

/**
 * Measures the benchmark at which all the processes are paused, and then times the fixed workload so many times.
 * Throws a `Dropout` if a process leaves the benchmark.
 */
export async function takeSamples(processes: PacedProcess[], pace: Pace, references: number): Promise<Measurement[]> {
  const { calls, callMs, kept } = await warmUp(processes, pace);
  const samples = kept ? [kept] : [];
  const fitting = pace.samplingMs / (calls * callMs);
  const wanted = Math.max(pace.minSamples, Math.round(Math.max(fitting, Math.min(FEW_SAMPLES, fitting * PATIENCE))));
  while (samples.length < wanted) {
    // Each side leads once in two turns, and chance says which first, so that nothing periodic keeps hitting one.
    const first = Math.random() < 0.5;
    for (const backwards of [first, !first])
      samples.push(await inTurns(processes, { type: 'sample', calls }, backwards));
  }
  const reference: PaceTimed[][] = [];
  while (reference.length < references) reference.push(await inTurns(processes, { type: 'reference' }, false));
  return processes.map((_, index) => ({
    samples: samples.map((turn) => turn[index].timed),
    batchSize: calls,
    reference: reference.map((turn) => turn[index].timed),
  }));
}

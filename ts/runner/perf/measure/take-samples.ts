import type { PaceOrder } from '../../../../ts_tapbundle_protocol/index.js';
import type { RuntimeName } from '../../events.js';
import type { Measurement } from '../record/run-record.js';
import type { PacedProcess } from './paced-process.js';

/** Milliseconds for each side in each process. Short samples let more of them slip between a busy machine's interruptions. */
interface Pace {
  sampleMs: number;
  warmMs: number;
  samplingMs: number;
}

const PROCESS_PACE: Pace = { sampleMs: 0.5, warmMs: 12, samplingMs: 16 };
/** A page's clock ticks in tenths of a millisecond, and an order takes milliseconds to reach it. */
const PAGE_PACE: Pace = { sampleMs: 4, warmMs: 16, samplingMs: 24 };
/** A call this long is a sample that needs no company. */
export const SLOW_CALL_MS = 100;
const MAX_GROWTH = 8;
const MAX_CALLS = 2 ** 30;
/** Ends the warm-up, and the sampling, of a benchmark whose untimed set-up is what takes the time. */
const MAX_WALL_FACTOR = 8;

/** The process that was given an order ended the benchmark instead. */
export class Dropout extends Error {
  constructor(readonly process: PacedProcess) {
    super('A benchmark ended while it was being measured.');
  }
}

/** Gives each process the order, one after the other. The times are in the order of `processes` either way. */
async function inTurns(processes: PacedProcess[], order: PaceOrder, backwards: boolean): Promise<number[]> {
  const times: number[] = [];
  for (const process of backwards ? processes.toReversed() : processes) {
    const time = await process.order(order);
    if (time === undefined) throw new Dropout(process);
    times.push(time);
  }
  return backwards ? times.reverse() : times;
}

/** Every side makes the same calls in the same batches, so their compilers and heaps get equally far. */
async function warmUp(
  processes: PacedProcess[],
  { sampleMs, warmMs }: Pace,
): Promise<{ calls: number; times: number[] }> {
  // The first call pays for whatever is loaded lazily, and says nothing about the rest.
  await inTurns(processes, { type: 'sample', calls: 1 }, false);
  const start = performance.now();
  let calls = 1;
  let fastest = Number.POSITIVE_INFINITY;
  for (let turn = 0, spent = 0; ; turn++) {
    const times = await inTurns(processes, { type: 'sample', calls }, turn % 2 === 0);
    const callMs = Math.max(...times);
    spent += callMs * calls;
    // An interruption can only lengthen a batch, so the fastest so far is the best guide.
    if (callMs > 0) fastest = Math.min(fastest, callMs);
    const wanted = callMs > 0 ? Math.ceil(sampleMs / fastest) : MAX_CALLS;
    const next = Math.min(wanted, calls * MAX_GROWTH, MAX_CALLS);
    const isLate = performance.now() - start > warmMs * MAX_WALL_FACTOR * processes.length;
    if (isLate || (spent >= warmMs && next <= calls * 2)) return { calls, times };
    calls = next;
  }
}

/** Measures the benchmark at which all the processes are paused. Throws a `Dropout` if one of them leaves it. */
export async function takeSamples(processes: PacedProcess[], runtime: RuntimeName): Promise<Measurement[]> {
  const pace = runtime === 'chromium' ? PAGE_PACE : PROCESS_PACE;
  const { calls, times } = await warmUp(processes, pace);
  const measurements = processes.map((): Measurement => ({ samples: [], batchSize: calls, reference: [] }));
  const take = async (list: 'samples' | 'reference', backwards: boolean): Promise<number> => {
    const taken = await inTurns(
      processes,
      list === 'samples' ? { type: 'sample', calls } : { type: 'reference' },
      backwards,
    );
    for (const [index, time] of taken.entries()) measurements[index][list].push(time);
    return Math.max(...taken);
  };

  await take('reference', false);
  if (Math.max(...times) >= SLOW_CALL_MS) await take('samples', false);
  else {
    const deadline = performance.now() + pace.samplingMs * MAX_WALL_FACTOR * processes.length;
    for (let spent = 0; spent < pace.samplingMs && performance.now() < deadline; ) {
      // Each side leads once in two turns, and chance says which first, so that nothing periodic keeps hitting one.
      const backwards = Math.random() < 0.5;
      const batchMs = Math.min(await take('samples', backwards), await take('samples', !backwards)) * calls;
      spent += 2 * batchMs;
    }
  }
  await take('reference', true);
  return measurements;
}

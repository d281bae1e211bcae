import type { PaceReady } from '../../../../ts_tapbundle_protocol/index.js';
import type { RuntimeName } from '../../events.js';

/** Processes for each side. The numbers are even, so that each side goes first equally often. */
export const ROUNDS = { usual: 8, inDoubt: 18, slow: 6, slowInDoubt: 10 };
/** A function that takes this many milliseconds gets fewer processes, and one sample in each. */
export const SLOW_CALL_MS = 100;

/** What each side does in each process. */
export interface Pace {
  /** Short samples let more of them slip between a busy machine's interruptions. */
  sampleMs: number;
  warmMs: number;
  samplingMs: number;
  minSamples: number;
}

const PROCESS_PACE: Pace = { sampleMs: 0.5, warmMs: 10, samplingMs: 12, minSamples: 1 };
/** A page's clock ticks in tenths of a millisecond, and an order takes milliseconds to reach it. */
const PAGE_PACE: Pace = { sampleMs: 4, warmMs: 16, samplingMs: 24, minSamples: 1 };

/** A second look warms up for longer, since a heap that is still growing or code that is still compiling is noisy. */
const SECOND_LOOK = { warm: 5, sampling: 1.5 };

/**
 * A benchmark's own `warmup` holds for every process, while its `time` and `minSamples` are shared out among them.
 * Where the versions ask for different amounts, both get the larger.
 */
export function paceOf(runtime: RuntimeName, sides: PaceReady[], isSecondLook: boolean): Pace {
  const [time, warmup, minSamples] = (['time', 'warmup', 'minSamples'] as const).map((option) => {
    const asked = sides.flatMap((side) => side[option] ?? []);
    return asked.length > 0 ? Math.max(...asked) : undefined;
  });
  const usual = runtime === 'chromium' ? PAGE_PACE : PROCESS_PACE;
  const factor = isSecondLook ? SECOND_LOOK : { warm: 1, sampling: 1 };
  return {
    sampleMs: usual.sampleMs,
    warmMs: warmup ?? usual.warmMs * factor.warm,
    samplingMs: time === undefined ? usual.samplingMs * factor.sampling : time / ROUNDS.usual,
    minSamples: minSamples === undefined ? usual.minSamples : Math.ceil(minSamples / ROUNDS.slow),
  };
}

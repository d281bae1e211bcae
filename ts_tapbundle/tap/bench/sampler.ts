import { nextTurn } from '../clock.js';
import type { BenchClock } from './bench-clock.js';
import type { Loop } from './compile-loop.js';
import { timeReferenceWorkload } from './reference-workload.js';

/** A batch lasts at least this many steps of the clock, which keeps the error of reading it to 2%. */
const MIN_TICKS = 50;
/** How much longer than asked a batch may last for the sake of that, where set-up takes most of the time. */
const MAX_STRETCH = 8;
/** Keeps the loop's counter a small integer. */
const MAX_BATCH_SIZE = 2 ** 29;
const WARM_UP_BATCH_MS = 2;

/** The benchmark's first call, which has been made by the time there is a sampler. */
export interface FirstCall {
  /** Milliseconds in the function. */
  timed: number;
  /** The same with its set-up and tear-down. */
  wall: number;
}

/**
 * The steps from which a measurement is made. The event loop turns before each batch, so that timeouts fire. A step rejects
 * with what the function threw, and once the test has been given up on.
 */
export class Sampler {
  readonly clock: BenchClock;
  readonly #loop: Loop;
  readonly #checkOpen: () => void;
  /** The latest batches, with the times of all their calls. */
  #recent: (FirstCall & { calls: number })[];
  #hasSampled = false;

  constructor(loop: Loop, first: FirstCall, clock: BenchClock, checkOpen: () => void = () => {}) {
    this.clock = clock;
    this.#loop = loop;
    this.#checkOpen = checkOpen;
    this.#recent = [{ ...first, calls: 1 }];
  }

  /** Milliseconds a call in the latest batch, with its set-up and tear-down. */
  get lastWall(): number {
    const { wall, calls } = this.#recent[this.#recent.length - 1];
    return Math.max(wall, this.clock.tick) / calls;
  }

  /** Calls the function for this long, in batches that grow, so that the loop is optimised along with it. */
  async warmUp(milliseconds: number): Promise<void> {
    const end = this.clock.now() + milliseconds;
    while (this.clock.now() < end) await this.sample(this.#grownTowards(this.#callsIn(WARM_UP_BATCH_MS)));
  }

  /** How many calls last about this long, or longer if the clock is coarse. It makes calls until it can tell. */
  async chooseBatchSize(milliseconds: number): Promise<number> {
    for (;;) {
      const wanted = this.#callsIn(milliseconds);
      const next = this.#grownTowards(wanted);
      // The first call says little about the others, as it may have loaded or compiled something.
      if (next === wanted && this.#hasSampled) return wanted;
      await this.sample(next);
    }
  }

  /** Milliseconds a call, as the mean of this many. Never 0: a batch that the clock missed counts as half a step. */
  async sample(calls: number): Promise<number> {
    const { now, tick } = this.clock;
    await nextTurn();
    this.#checkOpen();
    const start = now();
    const timed = await this.#loop(calls);
    const wall = now() - start;
    this.#checkOpen();
    this.#hasSampled = true;
    this.#recent = [...this.#recent.slice(-4), { timed, wall, calls }];
    return meanOf(timed, calls, tick);
  }

  /** Milliseconds that the fixed workload takes now. The first one in a process also warms the workload up. */
  reference(): number {
    return meanOf(timeReferenceWorkload(this.clock.now), 1, this.clock.tick);
  }

  /** Goes by the fastest of the recent batches, as a pause can only have made one slower. */
  #callsIn(milliseconds: number): number {
    const { tick } = this.clock;
    const least = (key: keyof FirstCall): number =>
      Math.min(...this.#recent.map((batch) => Math.max(batch[key], tick) / batch.calls));
    const wall = least('wall');
    const readable = Math.min(
      (MIN_TICKS * tick) / least('timed'),
      (MAX_STRETCH * Math.max(milliseconds, MIN_TICKS * tick)) / wall,
    );
    return Math.min(MAX_BATCH_SIZE, Math.max(1, Math.round(Math.max(milliseconds / wall, readable))));
  }

  /** An estimate is trusted only for a batch of up to four times one that has run. */
  #grownTowards(calls: number): number {
    return Math.min(calls, 4 * Math.max(...this.#recent.map((batch) => batch.calls)));
  }
}

/** Keeps whole nanoseconds of the batch. Further digits would only lengthen the record. */
function meanOf(milliseconds: number, calls: number, tick: number): number {
  const nanoseconds = Math.ceil(Math.max(Math.round(milliseconds * 1e6), (tick / 2) * 1e6));
  return Number((nanoseconds / calls / 1e6).toPrecision(String(nanoseconds).length + 1));
}

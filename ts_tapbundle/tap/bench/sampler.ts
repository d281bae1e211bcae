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
  /** Milliseconds of calls so far. */
  #spent: number;

  constructor(loop: Loop, first: FirstCall, clock: BenchClock, checkOpen: () => void = () => {}) {
    this.clock = clock;
    this.#loop = loop;
    this.#checkOpen = checkOpen;
    this.#recent = [{ ...first, calls: 1 }];
    this.#spent = first.wall;
  }

  /** Milliseconds a call in the latest batch, with its set-up and tear-down. */
  get lastWall(): number {
    const { wall, calls } = this.#recent[this.#recent.length - 1];
    return Math.max(wall, this.clock.tick) / calls;
  }

  /** Calls the function until it has run this long in all. The first call counts, so a slow function gets no other. */
  async warmUp(milliseconds: number): Promise<void> {
    while (this.#spent < milliseconds) await this.sample(this.#grownTowards(this.#callsIn(WARM_UP_BATCH_MS)));
  }

  /** How many calls last about this long, or longer if the clock is coarse. It makes calls until it can tell. */
  async chooseBatchSize(milliseconds: number): Promise<number> {
    for (;;) {
      const wanted = this.#callsIn(milliseconds);
      const next = this.#grownTowards(wanted);
      if (next === wanted) return wanted;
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
    this.#spent += wall;
    this.#recent = [...this.#recent.slice(-4), { timed, wall, calls }];
    return trim(Math.max(timed, tick / 2) / calls);
  }

  /** Milliseconds that the fixed workload takes now. The first one in a process also warms the workload up. */
  reference(): number {
    return trim(Math.max(timeReferenceWorkload(this.clock.now), this.clock.tick / 2));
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

/** Drops the digits below a ten-thousandth of a nanosecond, which would only lengthen the record. */
function trim(milliseconds: number): number {
  return Math.max(Number(milliseconds.toFixed(10)), 1e-10);
}

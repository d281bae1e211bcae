import { parseDuration } from '../../text/index.js';

/** The last moment that S3's four-digit years can name. */
const LATEST = Date.UTC(9999, 11, 31);

/** The server's time: that of its source, plus what a test has added. It keeps running after `advance`. */
export class ServerClock {
  readonly #source: { now(): number };
  #offset = 0;
  #afterAdvance?: () => Promise<void>;

  constructor(source: { now(): number } = { now: () => Date.now() }) {
    this.#source = source;
  }

  /** Milliseconds since 1970. Dates on objects, lifecycle, retention and the expiry of presigned URLs follow it. */
  now(): number {
    return this.#source.now() + this.#offset;
  }

  /** The time without what `advance` added. A signature's skew is judged by it, so clients go on working. */
  realNow(): number {
    return this.#source.now();
  }

  /** Moves forward by milliseconds or a duration such as `90s`, `12h` or `31d`. Resolves once lifecycle has run. */
  async advance(by: number | string): Promise<void> {
    const milliseconds = typeof by === 'string' ? parseDuration(by) : by;
    const given = typeof by === 'string' ? JSON.stringify(by) : String(by);
    if (typeof milliseconds !== 'number' || !(milliseconds >= 0)) {
      throw new TypeError(
        `Cannot advance the clock by ${given}: give milliseconds from 0 up, or a duration like "31d".`,
      );
    }
    if (this.now() + milliseconds > LATEST) {
      throw new RangeError(`Cannot advance the clock by ${given}: S3's dates end with the year 9999.`);
    }
    this.#offset += Math.round(milliseconds);
    await this.#afterAdvance?.();
  }

  /** Names what `advance` waits for. These three are static, to keep them off the object that users hold. */
  static afterAdvance(clock: ServerClock, work: () => Promise<void>): void {
    clock.#afterAdvance = work;
  }

  static offsetOf(clock: ServerClock): number {
    return clock.#offset;
  }

  static setOffset(clock: ServerClock, milliseconds: number): void {
    clock.#offset = milliseconds;
  }
}

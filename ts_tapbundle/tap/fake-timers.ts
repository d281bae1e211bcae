import type { Attempt } from './attempt.js';
import { wallNow } from './clock.js';
import { loadTimerLibrary } from './load-timer-library.js';

type Faked =
  | `${'set' | 'clear'}${'Timeout' | 'Interval' | 'Immediate'}`
  | `${'request' | 'cancel'}${'AnimationFrame' | 'IdleCallback'}`
  | 'Date'
  | 'Intl'
  | 'Temporal'
  | 'performance'
  | 'hrtime';

export interface FakeTimersOptions {
  /** Where the clock starts. The default is the real time. */
  now?: number | Date;
  /** What to replace. The default is all of it that the runtime has. */
  toFake?: Faked[];
  /** How many timers `runAll` runs before it takes them for an endless loop. The default is 10,000. */
  loopLimit?: number;
  /** Also moves the clock with real time, in steps of `advanceTimeDelta` (20 ms). */
  shouldAdvanceTime?: boolean;
  advanceTimeDelta?: number;
}

/** Methods that move the clock return the new time. Their `Async` forms let promises settle between timers. */
export interface FakeClock {
  readonly now: number;
  /** Moves on by milliseconds or by `'hh:mm:ss'`, firing the timers on the way. */
  tick(time: number | string): number;
  tickAsync(time: number | string): Promise<number>;
  /** Moves to the next timer and fires it. */
  next(): number;
  nextAsync(): Promise<number>;
  /** Fires timers, new ones included, until none is left. */
  runAll(): number;
  runAllAsync(): Promise<number>;
  /** Moves to the last of the timers that are set now. */
  runToLast(): number;
  runToLastAsync(): Promise<number>;
  /** Changes what `Date` says, without firing or moving any timer. */
  setSystemTime(time: number | Date): void;
  countTimers(): number;
  /** Brings real time back before the test ends. */
  uninstall(): void;
}

/** Streams and module loading run on these, so the test could neither print nor end without them. */
const NEVER_FAKED = ['nextTick', 'queueMicrotask'];

let installed: FakeClock | undefined;

/** Fakes time until the attempt ends. A second call replaces the first one's clock. */
export async function useFakeTimers(attempt: Attempt, options: FakeTimersOptions = {}): Promise<FakeClock> {
  if (!attempt.test) throw new Error('tools.useFakeTimers() lasts for one test. Call it in the test or in beforeEach.');
  if (attempt.test.modifiers.parallel || attempt.session.running.size > 1) {
    throw new Error(
      'tools.useFakeTimers() would change the time for every test that is running. Use it in a test that is not parallel, ' +
        'and put earlier parallel tests in a describe block, which waits for them.',
    );
  }
  const { now = wallNow(), toFake, loopLimit = 10_000, shouldAdvanceTime, advanceTimeDelta } = options;
  if (!Number.isFinite(Number(now))) throw new TypeError(`The option "now" must be a date or a number, but is ${now}.`);
  const kept = toFake?.find((name) => NEVER_FAKED.includes(name));
  if (kept) throw new TypeError(`${kept} cannot be faked, as the test itself runs on it. Take it out of toFake.`);

  const library = await loadTimerLibrary();
  if (attempt.hasEnded) throw new Error(`tools.useFakeTimers() came after the end of ${attempt.label}. Await it.`);
  installed?.uninstall();
  const names = toFake?.length ? toFake : Object.keys(library.timers).filter((name) => !NEVER_FAKED.includes(name));
  const clock = library.install({
    now,
    toFake: names as Faked[],
    loopLimit,
    shouldAdvanceTime,
    advanceTimeDelta,
    shouldClearNativeTimers: true,
    ignoreMissingTimers: true,
  }) as unknown as FakeClock;
  const { uninstall } = clock;
  clock.uninstall = () => {
    if (installed !== clock) return;
    installed = undefined;
    uninstall.call(clock);
  };
  installed = clock;
  attempt.cleanups.push(clock.uninstall);
  return clock;
}

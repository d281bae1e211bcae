import { type Attempt, SkipSignal } from './attempt.js';
import { checkArgument } from './check-argument.js';
import { delay } from './clock.js';
import { currentSession } from './current-session.js';
import { type Deferred, deferred } from './deferred.js';
import { type FakeClock, type FakeTimersOptions, useFakeTimers } from './fake-timers.js';
import { fn, placeSpy, type SpyOn } from './spies/index.js';
import { type MetricOptions, toMetric } from './to-metric.js';

export type FixtureFactory<T = unknown> = (data?: Partial<T>) => T | PromiseLike<T>;

export interface Factory<T> {
  create(data?: Partial<T>): Promise<T>;
  /** `data` may be a function of the index. */
  createMany(count: number, data?: Partial<T> | ((index: number) => Partial<T>)): Promise<T[]>;
}

/** Values that the tests of one file share. They also survive a retry. */
export interface SharedContext {
  get<T = unknown>(key: string): T | undefined;
  set(key: string, value: unknown): void;
  delete(key: string): boolean;
  clear(): void;
}

const MILLISECONDS = 'a number of milliseconds, 0 or more';
const { random } = Math;

/** The argument of a test or hook. Its members may be destructured. */
export class TapTools {
  readonly #attempt: Attempt;
  readonly context: SharedContext;
  /** Scratch space that one attempt shares with its beforeEach and afterEach hooks. */
  testData: Record<string, unknown> = {};

  /** @internal */
  constructor(attempt: Attempt) {
    this.#attempt = attempt;
    this.context = attempt.session.shared as SharedContext;
  }

  /** The same as `tap.defineFixture`. */
  static defineFixture<T>(name: string, factory: FixtureFactory<T>): void {
    currentSession().defineFixture(name, factory as FixtureFactory);
  }

  /** Waits at least this long, by the monotonic and by the wall clock. Fake timers do not affect it. */
  readonly delayFor = (milliseconds: number): Promise<void> => {
    checkArgument('The delay', 'a finite number', milliseconds);
    return delay(milliseconds);
  };

  readonly delayForRandom = (min: number, max: number): Promise<void> => this.delayFor(min + random() * (max - min));

  /** Ends the test as skipped. In beforeAll or a preTask, it skips every test that the hook prepares for. */
  readonly skip = (reason = ''): never => {
    const attempt = this.#attempt;
    if (!attempt.hasEnded) attempt.skipReason ??= String(reason);
    throw new SkipSignal(`tools.skip() was called by ${attempt.label}`);
  };

  readonly skipIf = (condition: unknown, reason?: string): void => {
    if (condition) this.skip(reason);
  };

  /** Marks the test as unfinished. It runs on, and its failure does not fail the file. */
  readonly todo = (reason = ''): void => {
    this.#attempt.todoReason = String(reason);
  };

  /** If the test function fails, the test is reported as todo and does not fail the file. */
  readonly allowFailure = (): void => {
    this.#attempt.allowsFailure = true;
  };

  /** Allows this many further attempts after the first. */
  readonly retry = (count: number): void => {
    checkArgument('The number of retries', 'a whole number, 0 or more', count);
    this.#attempt.retries = count;
  };

  /** Limits the test function, counting from its start. 0 lifts the limit. */
  readonly timeout = (milliseconds: number): void => {
    checkArgument('The timeout', MILLISECONDS, milliseconds);
    this.#attempt.setTimeout(milliseconds);
  };

  /** Resolves with what the function throws, or with undefined if it does not. */
  readonly returnError = async <E = Error>(run: () => unknown): Promise<E | undefined> => {
    checkArgument('The argument of returnError', 'a function', run);
    try {
      await run();
      return undefined;
    } catch (thrown) {
      if (thrown instanceof SkipSignal) throw thrown;
      return thrown as E;
    }
  };

  /** Makes a promise to settle by hand. Given a function, it also runs that when the test has ended. */
  readonly defer = <T = void>(cleanup?: () => unknown): Deferred<T> => {
    if (cleanup) this.#attempt.session.addCleanup(cleanup, this.#attempt);
    return deferred<T>();
  };

  /**
   * Records an exact quantity, such as requests or bytes, with the test's result. In a benchmark only the set-up and the
   * first call record, so that the value does not depend on how many calls there was time for.
   */
  readonly metric = (name: string, value: number, unit = '', options: MetricOptions = {}): void => {
    const { benchStage, test, metrics } = this.#attempt;
    if (benchStage === 'repeating') return;
    const metric = toMetric(name, value, unit, options);
    if (!test) throw new Error(`The metric "${name}" has no test to belong to. Record it in a test.`);
    if (benchStage === 'teardown' && metric.exact !== false) {
      throw new Error(
        `The metric "${name}" comes after all of the benchmark's calls, whose number varies. ` +
          'Record it in the function or in teardownEach, or pass { exact: false }.',
      );
    }
    // An afterEach hook serves ordinary tests too, so it is not refused.
    if (benchStage === 'ended') metric.exact = false;
    if (this.#isOpen('metric')) metrics.push(metric);
  };

  /** Throws if the value differs from the stored snapshot. The first run stores it. */
  readonly matchSnapshot = (value: unknown, name?: string): void => {
    if (!this.#isOpen('matchSnapshot')) return;
    this.#attempt.assertionCount++;
    const mismatch = this.#attempt.compareSnapshot(value, name);
    if (mismatch) throw mismatch;
  };

  readonly fn: typeof fn = fn;

  /** Puts a spy in place of a method, getter or setter until this test ends. */
  readonly spyOn = ((object: object, key: PropertyKey, accessor?: 'get' | 'set') =>
    placeSpy(this.#attempt.session, this.#attempt, object, key, accessor)) as SpyOn;

  /** Replaces the timers and `Date` until this test ends. `delayFor`, timeouts and timings stay on real time. */
  readonly useFakeTimers = (options?: FakeTimersOptions): Promise<FakeClock> => useFakeTimers(this.#attempt, options);

  /** Makes a fresh value with the factory that `tap.defineFixture` was given. */
  readonly fixture = async <T = unknown>(name: string, data?: Partial<T>): Promise<T> => {
    const { fixtures } = this.#attempt.session;
    const factory = fixtures.get(name) as FixtureFactory<T> | undefined;
    if (factory) return factory(data);
    const known = fixtures.size > 0 ? ` Defined so far: ${[...fixtures.keys()].join(', ')}.` : '';
    throw new Error(`There is no fixture "${name}". Declare it with tap.defineFixture().${known}`);
  };

  readonly factory = <T = unknown>(name: string): Factory<T> => ({
    create: (data) => this.fixture(name, data),
    createMany: async (count, data) => {
      checkArgument('The number of fixtures', 'a whole number, 0 or more', count);
      const made: T[] = [];
      for (let index = 0; index < count; index++) {
        made.push(await this.fixture<T>(name, typeof data === 'function' ? data(index) : data));
      }
      return made;
    },
  });

  /** A record that comes after a passed test's result would be lost, so it throws. A failed test has lost nothing. */
  #isOpen(member: string): boolean {
    const { hasEnded, failures, label } = this.#attempt;
    if (hasEnded && failures.length === 0)
      throw new Error(`tools.${member}() came after the end of ${label}. Await it.`);
    return !hasEnded;
  }
}

// The package's index takes hundreds of milliseconds to load. This module imports nothing.
import { HrtMeasurement } from '@push.rocks/smarttime/dist_ts/smarttime.classes.hrtmeasurement.js';
import { deferred } from './deferred.js';
import type { TapTools } from './tap-tools.js';

export type TestFunction<T> = (tools: TapTools) => T | PromiseLike<T>;

/** `skipped` also stands for a todo test that was not run. */
export type TestStatus = 'pending' | 'success' | 'error' | 'errorAfterSuccess' | 'timeout' | 'skipped';

/** What `tap.test()` returns, for later tests to wait on. */
export interface TapTest<T = unknown> {
  readonly description: string;
  status: TestStatus;
  /** The time spent in the last attempt's test function. */
  readonly hrtMeasurement: HrtMeasurement;
  /** Resolves with this object when the test has ended, however it ended. */
  readonly testPromise: Promise<TapTest<T>>;
  /** Resolves with what the test function returned or, if the test failed, with what was thrown. It never rejects. */
  readonly testResultPromise: Promise<T>;
}

const settlers = new WeakMap<TapTest, (result: unknown) => void>();

export function createTapTest(description: string): TapTest {
  const ended = deferred<TapTest>();
  const result = deferred<unknown>();
  const test: TapTest = {
    description,
    status: 'pending',
    hrtMeasurement: new HrtMeasurement(),
    testPromise: ended.promise,
    testResultPromise: result.promise,
  };
  settlers.set(test, (value) => {
    ended.resolve(test);
    result.resolve(value);
  });
  return test;
}

export function settleTapTest(test: TapTest, status: TestStatus, result: unknown, milliseconds: number): void {
  test.status = status;
  // Its start() and stop() read Date.now(), which the test may have replaced.
  test.hrtMeasurement.milliSeconds = Math.round(milliseconds);
  test.hrtMeasurement.nanoSeconds = Math.round(milliseconds * 1e6);
  settlers.get(test)?.(result);
}

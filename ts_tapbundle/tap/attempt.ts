import type { ErrorInfo, Measurement, Metric } from '../../ts_tapbundle_protocol/index.js';
import type { AssertionError, TestScope } from '../expect/index.js';
import { atDeadline, nextTurn, now } from './clock.js';
import { runInContext } from './context.js';
import { describeError } from './describe-error.js';
import { matchSnapshot } from './match-snapshot.js';
import type { Session } from './session.js';
import type { TestCase } from './suite.js';

/** Thrown by `tools.skip` to leave the test function. The skip itself is on record, in case this is caught. */
export class SkipSignal extends Error {
  override name = 'SkipSignal';
}

/** Ends a benchmark's loop after a failure or a skip that is already on record. */
export class StopSignal extends Error {
  override name = 'StopSignal';
}

export interface Failure {
  thrown: unknown;
  info: ErrorInfo;
  /** Only such a failure can be excused by `todo` or `allowFailure`. */
  inTestFunction: boolean;
}

export interface AsyncAssertion {
  /** Resolves when the assertion has settled, with its error if it failed. */
  outcome: Promise<{ thrown: unknown } | undefined>;
  wasHandled(): boolean;
}

interface Step {
  isTimed: boolean;
  startedAt: number;
  cancelTimeout?: () => void;
  end(): void;
}

/** One run of a test with its hooks and cleanups, or one run of a hook that belongs to no single test. */
export class Attempt implements TestScope {
  readonly session: Session;
  /** Names it in a message about something that happened after its end. */
  readonly label: string;
  readonly test: TestCase | undefined;
  readonly failures: Failure[] = [];
  readonly metrics: Metric[] = [];
  readonly cleanups: (() => unknown)[] = [];
  readonly assertions: AsyncAssertion[] = [];
  /** Snapshots to store if the attempt passes. */
  readonly newSnapshots = new Map<string, string>();
  measurement: Measurement | undefined;
  /** Where a benchmark is once its first call has ended. From then on, anything counted depends on the clock. */
  benchStage: 'repeating' | 'teardown' | 'ended' | undefined;
  unnamedSnapshots = 0;
  assertionCount = 0;
  checkAssertionCount: TestScope['checkAssertionCount'];
  skipReason: string | undefined;
  todoReason: string | undefined;
  allowsFailure = false;
  /** Set by `tools.retry`. */
  retries: number | undefined;
  /** Milliseconds spent in the timed step, and what it returned. */
  duration = 0;
  value: unknown;
  hasTimedOut = false;
  hasEnded = false;
  #timeout = 0;
  #step: Step | undefined;
  #isInTestFunction = false;

  constructor(session: Session, label: string, test?: TestCase) {
    this.session = session;
    this.label = label;
    this.test = test;
    session.running.add(this);
  }

  get shouldGoOn(): boolean {
    return this.failures.length === 0 && this.skipReason === undefined;
  }

  /**
   * Runs a function until it and its assertions have settled, or something has failed the attempt. It never rejects.
   * A function that was given up on runs on, and how it ends no longer counts.
   */
  async step(run: () => unknown, { origin, isTimed = false }: { origin?: string; isTimed?: boolean }): Promise<void> {
    this.#isInTestFunction = isTimed;
    await new Promise<void>((resolve) => {
      const step: Step = {
        isTimed,
        startedAt: now(),
        end: () => {
          if (isTimed) this.duration = now() - step.startedAt;
          step.cancelTimeout?.();
          this.#step = undefined;
          resolve();
        },
      };
      this.#step = step;
      this.#armTimeout();
      runInContext({ session: this.session, attempt: this }, () => this.#perform(step, run, origin));
    });
    // A rejection that the step left unhandled is reported on the next turn, and must still find the attempt open.
    await nextTurn();
    this.#isInTestFunction = false;
  }

  /** Records a failure and gives up on the running step. */
  fail(thrown: unknown, info: ErrorInfo): void {
    this.#step?.end();
    if (thrown instanceof StopSignal || (thrown instanceof SkipSignal && this.skipReason !== undefined)) return;
    this.failures.push({ thrown, info, inTestFunction: this.#isInTestFunction });
  }

  failSoftly(thrown: AssertionError): void {
    this.failures.push({ thrown, info: describeError(thrown), inTestFunction: this.#isInTestFunction });
  }

  compareSnapshot(value: unknown, name: string | undefined): AssertionError | undefined {
    return this.benchStage === 'repeating' ? undefined : matchSnapshot(this, value, name);
  }

  /** Fails with a message of our own, for which a stack would only show our code. */
  abort(message: string, name = 'Error'): void {
    this.fail(Object.assign(new Error(message), { name }), { name, message });
  }

  /** Limits the timed step, counting from its start. 0 lifts the limit. */
  setTimeout(milliseconds: number): void {
    this.#timeout = Number.isFinite(milliseconds) ? milliseconds : 0;
    this.#armTimeout();
  }

  /** Waits for something whose time counts towards neither the running step's duration nor its timeout. */
  async offTheClock<T>(wait: () => T): Promise<Awaited<T>> {
    const step = this.#step;
    const start = now();
    step?.cancelTimeout?.();
    const result = await wait();
    if (step) step.startedAt += now() - start;
    this.#armTimeout();
    return result;
  }

  /** Gives up on the running step if it is still running after this long. */
  abortIfStuck(milliseconds: number, message: string): void {
    const step = this.#step;
    if (!step) return;
    const cancel = atDeadline(now() + milliseconds, () => this.abort(message));
    const { end } = step;
    step.end = () => {
      cancel();
      end();
    };
  }

  /** Runs the cleanups, last in first out, and closes the attempt. */
  async end(): Promise<void> {
    for (let cleanup = this.cleanups.pop(); cleanup; cleanup = this.cleanups.pop()) {
      await this.step(cleanup, { origin: 'A cleanup failed' });
    }
    this.hasEnded = true;
    this.session.running.delete(this);
    for (const assertion of this.assertions.splice(0)) this.session.adoptAssertion(assertion, this);
  }

  async #perform(step: Step, run: () => unknown, origin: string | undefined): Promise<void> {
    try {
      step.startedAt = now();
      const value = await run();
      if (this.#step !== step) return;
      if (step.isTimed) this.value = value;
      // One that a before-hook leaves pending may be waiting for the test function.
      if (step.isTimed && this.assertions.length > 0) await this.#settleAssertions(step);
      if (this.#step !== step) return;
      const miscount = step.isTimed && this.checkAssertionCount?.();
      if (miscount) throw miscount;
      // Code that never yields keeps the timer from firing.
      if (step.isTimed && this.#timeout > 0 && now() - step.startedAt > this.#timeout) this.#timeOut();
      else step.end();
    } catch (thrown) {
      if (this.#step !== step) return;
      step.end();
      this.fail(thrown, describeError(thrown, origin));
    }
  }

  async #settleAssertions(step: Step): Promise<void> {
    while (this.#step === step && this.assertions.length > 0) {
      for (const { outcome, wasHandled } of this.assertions.splice(0)) {
        const failure = wasHandled() ? undefined : await outcome;
        if (!failure || wasHandled() || this.#step !== step) continue;
        this.fail(failure.thrown, describeError(failure.thrown, 'An assertion that was not awaited failed'));
      }
    }
  }

  #armTimeout(): void {
    const step = this.#step;
    if (!step?.isTimed) return;
    step.cancelTimeout?.();
    step.cancelTimeout =
      this.#timeout > 0 ? atDeadline(step.startedAt + this.#timeout, () => this.#timeOut()) : undefined;
  }

  #timeOut(): void {
    this.hasTimedOut = true;
    this.abort(`${this.test ? 'The test' : this.label} timed out after ${this.#timeout}ms.`, 'TimeoutError');
  }
}

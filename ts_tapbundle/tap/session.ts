import type { ErrorInfo, Snapshot } from '../../ts_tapbundle_protocol/index.js';
import { type AsyncAssertion, type Attempt, SkipSignal } from './attempt.js';
import type { Benchmark } from './bench/index.js';
import { checkArgument } from './check-argument.js';
import { contextIsTracked, currentContext, runInContext } from './context.js';
import { describeError } from './describe-error.js';
import type { NumberedResult, Output } from './output.js';
import type { TapSettings } from './settings.js';
import { createSuite, type Hook, type HookKind, type Modifiers, mergeModifiers, type Suite } from './suite.js';
import { createTapTest, settleTapTest, type TapTest, type TestFunction } from './tap-test.js';
import type { FixtureFactory } from './tap-tools.js';

/** How long a test may go on after an error elsewhere, which may have taken the callback that it waits for. */
const TIME_AFTER_STRAY_ERROR = 5000;
/** How long a running test or hook may go on after `stopForcefully`. */
const TIME_AFTER_STOP = 1000;

/** Everything that `tap` knows about one test file: what was registered, what is running, what has failed. */
export class Session {
  readonly output: Output;
  readonly root: Suite = createSuite();
  readonly settings: TapSettings = {};
  readonly fixtures = new Map<string, FixtureFactory>();
  readonly shared = new Map<string, unknown>();
  readonly running = new Set<Attempt>();
  /** Cleanups for the end of the file. */
  readonly cleanups: (() => unknown)[] = [];
  /** What the file waits for before its plan (describe bodies) and its end (assertions, late cleanups). None rejects. */
  readonly describeBodies: Promise<void>[] = [];
  readonly looseEnds: Promise<void>[] = [];
  phase: 'registering' | 'starting' | 'running' | 'finished' = 'registering';
  /** What `tap.start()` returned. */
  run: Promise<void> | undefined;
  failureCount = 0;
  isStopped = false;
  #isOpen = false;

  constructor(output: Output) {
    this.output = output;
  }

  /** Announces the file. Nothing is printed for a program that only imports `tap` or uses a fixture. */
  open(): void {
    if (this.#isOpen) return;
    this.#isOpen = true;
    this.output.open();
  }

  addTest(title: string, run: TestFunction<unknown> | undefined, own: Modifiers, benchmark?: Benchmark): TapTest {
    checkArgument("A test's name", 'a string', title);
    const suite = this.#currentSuite();
    const modifiers = mergeModifiers(suite.modifiers, own);
    if (!modifiers.skip && !modifiers.todo)
      checkArgument(
        `The body of the ${benchmark ? 'benchmark' : 'test'} "${title}"`,
        'a function, and not a generator',
        run,
      );
    const handle = createTapTest(title);
    const name = [...suite.titles, title].join(' > ');
    if (this.#admits(`The test "${name}"`)) {
      suite.children.push({ suite, name, modifiers, run, benchmark, handle, number: 0, occurrence: 1 });
    } else settleTapTest(handle, 'error', undefined, 0);
    return handle;
  }

  addSuite(title: string, body: () => unknown, modifiers: Modifiers): void {
    checkArgument("A describe block's name", 'a string', title);
    checkArgument(`The body of the describe block "${title}"`, 'a function, and not a generator', body);
    if (!this.#admits(`The describe block "${title}"`)) return;
    const parent = this.#currentSuite();
    const suite = createSuite(parent, title, modifiers);
    parent.children.push(suite);
    const fail = (thrown: unknown): void => this.failFile(describeError(thrown, `describe "${title}" failed`));
    try {
      const returned = runInContext({ session: this, suite }, body);
      if (returned) this.describeBodies.push(Promise.resolve(returned).then(() => {}, fail));
    } catch (thrown) {
      fail(thrown);
    }
  }

  addHook(kind: HookKind, hook: Hook, suite: Suite = this.#currentSuite()): void {
    if (this.#admits(`A ${kind} hook`)) suite.hooks[kind].push(hook);
  }

  defineFixture(name: string, factory: FixtureFactory): void {
    checkArgument(`The factory of the fixture "${name}"`, 'a function', factory);
    this.fixtures.set(name, factory);
  }

  /** The attempt on whose behalf the caller runs. A browser can only tell while there is just one. */
  currentAttempt(): Attempt | undefined {
    const context = currentContext();
    if (context?.session === this) return context.attempt;
    return !contextIsTracked && this.running.size === 1 ? [...this.running][0] : undefined;
  }

  addCleanup(cleanup: () => unknown, attempt: Attempt | undefined): void {
    checkArgument('A cleanup', 'a function', cleanup);
    if (attempt?.test ? !attempt.hasEnded : this.phase !== 'finished') {
      (attempt?.test ? attempt : this).cleanups.push(cleanup);
      return;
    }
    const runNow = async (): Promise<void> => void (await cleanup());
    this.looseEnds.push(runNow().catch((thrown) => this.failFile(describeError(thrown, 'A late cleanup failed'))));
  }

  addAssertion(assertion: AsyncAssertion): void {
    const attempt = this.currentAttempt();
    if (attempt && !attempt.hasEnded) attempt.assertions.push(assertion);
    else this.adoptAssertion(assertion, attempt);
  }

  /** Makes the file answer for an assertion that no test function waits for. */
  adoptAssertion({ outcome, wasHandled }: AsyncAssertion, source: Attempt | undefined): void {
    if (wasHandled() || (source && !source.shouldGoOn)) return;
    const check = async (): Promise<void> => {
      const failure = await outcome;
      if (!failure || wasHandled()) return;
      const origin = `An assertion that was not awaited${source ? ` in ${source.label}` : ''} failed`;
      this.failFile(describeError(failure.thrown, origin));
    };
    this.looseEnds.push(check());
  }

  /** Takes an uncaught exception or an unhandled rejection, and blames whoever caused it. */
  reportStray(thrown: unknown, kind: string): void {
    const attempt = this.currentAttempt();
    if (attempt && !attempt.hasEnded) {
      attempt.fail(thrown, describeError(thrown, kind));
      return;
    }
    if (thrown instanceof SkipSignal && attempt && !attempt.shouldGoOn) return;
    if (attempt?.test?.handle.status === 'success') attempt.test.handle.status = 'errorAfterSuccess';
    this.failFile(describeError(thrown, attempt ? `${kind} from ${attempt.label}, after it had ended` : kind));
    const message = `Given up ${TIME_AFTER_STRAY_ERROR}ms after an error elsewhere in the file, which may have left it waiting.`;
    for (const other of this.running) other.abortIfStuck(TIME_AFTER_STRAY_ERROR, message);
  }

  reportResult(result: NumberedResult, errors: ErrorInfo[] = [], snapshots: Snapshot[] = []): void {
    if (!result.ok && !result.directive) this.failureCount++;
    this.output.result(result, errors, snapshots);
  }

  failFile(error: ErrorInfo): void {
    this.failureCount++;
    this.open();
    this.output.fileError(error);
  }

  note(text: string): void {
    this.open();
    this.output.note(text);
  }

  /** No further test starts. What is running, often the caller, has a moment to end. */
  stop(code: number): void {
    if (code !== 0) this.failFile({ message: `tap.stopForcefully() was called with the code ${code}.` });
    if (this.isStopped) return;
    this.isStopped = true;
    if (this.phase === 'finished') this.output.stop();
    for (const attempt of this.running) attempt.abortIfStuck(TIME_AFTER_STOP, 'Cut short by tap.stopForcefully().');
  }

  #currentSuite(): Suite {
    const context = currentContext();
    return (context?.session === this && context.suite) || this.root;
  }

  /** After `tap.start()`, only an async describe body that is still at work may register anything. */
  #admits(what: string): boolean {
    this.open();
    if (this.phase === 'registering' || (this.phase === 'starting' && this.#currentSuite() !== this.root)) return true;
    const advice = contextIsTracked ? '' : ' In a browser, a describe body must register before its first await.';
    this.failFile(describeError(new Error(`${what} was registered after tap.start(), so it cannot run.${advice}`)));
    return false;
  }
}

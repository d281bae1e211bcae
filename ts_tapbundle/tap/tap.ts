import { checkArgument } from './check-argument.js';
import { watchStrayErrors } from './current-session.js';
import { runFile } from './run-file.js';
import type { Session } from './session.js';
import { applySettings, type TapSettings } from './settings.js';
import type { HookKind } from './suite.js';
import { TapChain } from './tap-chain.js';
import type { FixtureFactory, TapTools } from './tap-tools.js';

export type HookFunction = (tools: TapTools) => unknown;

export interface StartOptions {
  /** Reject if anything failed. The file fails either way. */
  throwOnError?: boolean;
}

/** Registers and runs the tests of a file. It keeps no state itself: all of that is in the session. */
export class Tap extends TapChain {
  readonly #session: () => Session;

  /** @internal */
  constructor(session: () => Session) {
    super(session);
    this.#session = session;
  }

  readonly beforeAll = (run: HookFunction): void => this.#addHook('beforeAll', run);
  readonly afterAll = (run: HookFunction): void => this.#addHook('afterAll', run);
  readonly beforeEach = (run: HookFunction): void => this.#addHook('beforeEach', run);
  readonly afterEach = (run: HookFunction): void => this.#addHook('afterEach', run);
  /** Runs once before everything else in the file. */
  readonly preTask = (name: string, run: HookFunction): void => this.#addHook('preTask', run, name);
  /** Runs once after every test and hook of the file. */
  readonly postTask = (name: string, run: HookFunction): void => this.#addHook('postTask', run, name);

  settings(settings: TapSettings): void {
    applySettings(this.#session(), settings);
  }

  /** Declares how `tools.fixture(name)` and `tools.factory(name)` make a value. */
  defineFixture<T>(name: string, factory: FixtureFactory<T>): void {
    this.#session().defineFixture(name, factory as FixtureFactory);
  }

  /** Runs the file's tests, once however often it is called, and resolves when they have ended. */
  start({ throwOnError = false }: StartOptions = {}): Promise<void> {
    const session = this.#session();
    watchStrayErrors();
    session.run ??= runFile(session);
    if (!throwOnError) return session.run;
    const checked = session.run.then(() => {
      if (session.failureCount > 0) throw new Error(`The test file had ${session.failureCount} failure(s).`);
    });
    // The failures have been reported. This one is only for a caller who awaits it.
    checked.catch(() => {});
    return checked;
  }

  /** Ends the file whatever is left open. Tests that have not started fail, as does a code other than 0. */
  async stopForcefully(code = 0, _immediately = false): Promise<void> {
    this.#session().stop(code);
  }

  fail(message = 'tap.fail() was called.'): never {
    throw new Error(message);
  }

  #addHook(kind: HookKind, run: HookFunction, taskName?: string): void {
    const label = taskName === undefined ? kind : `${kind} "${taskName}"`;
    checkArgument(`The body of ${label}`, 'a function, and not a generator', run);
    const session = this.#session();
    session.addHook(kind, { label, run: (tools) => run(tools) }, taskName === undefined ? undefined : session.root);
  }
}

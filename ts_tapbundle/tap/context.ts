import type { Attempt } from './attempt.js';
import type { Session } from './session.js';
import type { Suite } from './suite.js';

/** On whose behalf some code runs: a describe body, or a test or hook. */
export interface Context {
  session: Session;
  suite?: Suite;
  attempt?: Attempt;
}

const asyncHooks = globalThis.process?.getBuiltinModule?.('node:async_hooks');
// This slows promises before Node 24. Without it, though, a test would be blamed for an earlier test's timer.
const storage = asyncHooks && new asyncHooks.AsyncLocalStorage<Context>();
let synchronous: Context | undefined;

/** Whether a context outlives an `await` or a timer. In a browser it does not. */
export const contextIsTracked: boolean = storage !== undefined;

export function currentContext(): Context | undefined {
  return storage ? storage.getStore() : synchronous;
}

export function runInContext<T>(context: Context, run: () => T): T {
  if (storage) return storage.run(context, run);
  const outer = synchronous;
  synchronous = context;
  try {
    return run();
  } finally {
    synchronous = outer;
  }
}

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
/** Stands for every caller's context while tracking is off. */
let pinned: Context | undefined;

/** Whether a context outlives an `await` or a timer. In a browser it does not. */
export const contextIsTracked: boolean = storage !== undefined;

export function currentContext(): Context | undefined {
  return storage ? (pinned ?? storage.getStore()) : synchronous;
}

export function runInContext<T>(context: Context, run: () => T): T {
  pinned = undefined;
  if (storage) return storage.run(context, run);
  const outer = synchronous;
  synchronous = context;
  try {
    return run();
  } finally {
    synchronous = outer;
  }
}

/**
 * Runs with tracking off, so that promises cost what they do outside a test. Meanwhile all code counts as this context's.
 * `runInContext` turns tracking on again, which covers a run that was given up on.
 */
export async function runUntracked<T>(context: Context, run: () => Promise<T>): Promise<T> {
  // Lets the caller start waiting while its context is still tracked.
  await undefined;
  pinned = context;
  storage?.disable();
  try {
    return await run();
  } finally {
    if (pinned === context) runInContext(context, () => {});
  }
}

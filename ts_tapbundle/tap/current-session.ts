import { HOST_KEY, type TestHost } from '../../ts_tapbundle_protocol/index.js';
import { findTestScopeWith, forgetCustomMatchers, observeAsyncAssertions } from '../expect/index.js';
import { contextIsTracked, currentContext } from './context.js';
import { hostOutput } from './host-output.js';
import { Session } from './session.js';
import { StandaloneOutput } from './standalone-output.js';

let current: { host: TestHost | undefined; session: Session } | undefined;
let stopWatchingErrors: (() => void) | undefined;

/** The session of the file that is being loaded or run. Each new host on `globalThis` gets a fresh one. */
export function currentSession(): Session {
  const host = (globalThis as { [HOST_KEY]?: TestHost })[HOST_KEY];
  if (!current || current.host !== host) {
    forgetCustomMatchers();
    stopWatchingErrors?.();
    stopWatchingErrors = undefined;
    current = { host, session: new Session(host ? hostOutput(host) : new StandaloneOutput()) };
  }
  return current.session;
}

/** The session whose code is running, which for a leftover timer may be an earlier file's. */
export function callingSession(): Session {
  return currentContext()?.session ?? currentSession();
}

/**
 * Runs the cleanup, last in first out, when the calling test attempt ends (after its afterEach hooks, however it
 * ended) or, outside a test, when the file ends. If that has already happened, it runs at once.
 */
export function onScopeEnd(cleanup: () => unknown): void {
  const session = callingSession();
  session.addCleanup(cleanup, session.currentAttempt());
}

const onException = (thrown: unknown): void => callingSession().reportStray(thrown, 'Uncaught exception');
const onRejection = (thrown: unknown): void => callingSession().reportStray(thrown, 'Unhandled rejection');

/** From now on, errors that nothing catches fail a test or the file instead of ending the process. */
export function watchStrayErrors(): void {
  if (stopWatchingErrors) return;
  if (globalThis.process?.versions?.node) {
    process.on('uncaughtException', onException).on('unhandledRejection', onRejection);
    stopWatchingErrors = () => process.off('uncaughtException', onException).off('unhandledRejection', onRejection);
    return;
  }
  // A page runs one file.
  stopWatchingErrors = () => {};
  globalThis.addEventListener('error', (event) => {
    event.preventDefault();
    onException(event.error ?? new Error(event.message));
  });
  globalThis.addEventListener('unhandledrejection', (event) => {
    event.preventDefault();
    onRejection(event.reason);
  });
}

observeAsyncAssertions((assertion, wasHandled) => {
  const session = callingSession();
  const outcome = assertion.then(
    () => undefined,
    (thrown: unknown) => ({ thrown }),
  );
  session.addAssertion({ outcome, wasHandled });
});

findTestScopeWith(() => {
  const session = callingSession();
  const attempt = session.currentAttempt();
  // A browser would lose sight of such a test at its first await.
  const isAmongOthers = attempt?.test?.modifiers.parallel || session.running.size > 1;
  return contextIsTracked || !isAmongOthers ? attempt : undefined;
});

import { HOST_KEY, type TestHost } from '../../ts_tapbundle_protocol/index.js';
import { observeAsyncAssertions } from '../expect/index.js';
import { currentContext } from './context.js';
import { hostOutput } from './host-output.js';
import { Session } from './session.js';
import { StandaloneOutput } from './standalone-output.js';

let current: { host: TestHost | undefined; session: Session } | undefined;
let isWatchingErrors = false;

/** The session of the file that is being loaded or run. Each new host on `globalThis` gets a fresh one. */
export function currentSession(): Session {
  const host = (globalThis as { [HOST_KEY]?: TestHost })[HOST_KEY];
  if (!current || current.host !== host) {
    current = { host, session: new Session(host ? hostOutput(host) : new StandaloneOutput()) };
  }
  return current.session;
}

/** The session whose code is running, which for a leftover timer may be an earlier file's. */
function callingSession(): Session {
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

/** From now on, errors that nothing catches fail a test or the file instead of ending the process. */
export function watchStrayErrors(): void {
  if (isWatchingErrors) return;
  isWatchingErrors = true;
  const report = (thrown: unknown, kind: string): void => {
    const session = callingSession();
    // Until a file has started, its errors are the host's to report.
    if (session.phase !== 'registering' || !current?.host) session.reportStray(thrown, kind);
  };
  if (globalThis.process?.versions?.node) {
    process.on('uncaughtException', (thrown) => report(thrown, 'Uncaught exception'));
    process.on('unhandledRejection', (thrown) => report(thrown, 'Unhandled rejection'));
    return;
  }
  globalThis.addEventListener('error', (event) => {
    event.preventDefault();
    report(event.error ?? new Error(event.message), 'Uncaught exception');
  });
  globalThis.addEventListener('unhandledrejection', (event) => {
    event.preventDefault();
    report(event.reason, 'Unhandled rejection');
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

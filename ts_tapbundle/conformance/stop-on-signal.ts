const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/**
 * Calls `stop` on Ctrl+C or SIGTERM in place of dying; a second signal kills as usual. Call the result once all is
 * cleaned up: it ends the process by the signal that came, if any, so that a stopped run never looks like a pass.
 */
export function stopOnSignal(stop: () => void): () => void {
  let received: NodeJS.Signals | undefined;
  const release = (): void => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal;
    release();
    stop();
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    release();
    if (!received) return;
    process.kill(process.pid, received);
    // Reached if the test file listens for the signal too.
    throw new Error(`The conformance suite was stopped by ${received}.`);
  };
}

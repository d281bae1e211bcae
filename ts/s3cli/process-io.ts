import { homedir } from 'node:os';
import type { S3cliIo } from './io.js';

/** Runs `work` with this process's own streams, variables and folders, and a signal that Ctrl+C aborts. */
export async function withProcessIo<Result>(work: (io: S3cliIo) => Promise<Result>): Promise<Result> {
  const onWindows = process.platform === 'win32';
  // Windows never sends SIGTERM. It has SIGBREAK for Ctrl+Break, and SIGHUP for a console that is closed.
  const signals = onWindows ? ['SIGINT', 'SIGBREAK', 'SIGHUP'] : ['SIGINT', 'SIGTERM'];
  const interrupt = new AbortController();
  const stop = (): void => interrupt.abort();
  // Once only: the first signal lets a transfer clean up, and a second ends the process at once.
  for (const signal of signals) process.once(signal, stop);
  try {
    return await work({
      get stdin() {
        return process.stdin;
      },
      stdout: process.stdout,
      stderr: process.stderr,
      env: onWindows ? inCapitals(process.env) : process.env,
      cwd: process.cwd(),
      home: homedir(),
      signal: interrupt.signal,
    });
  } finally {
    for (const signal of signals) process.off(signal, stop);
  }
}

/** Windows finds a variable in any letter case, but a copy of the variables or a list of their names does not. */
function inCapitals(env: S3cliIo['env']): S3cliIo['env'] {
  return Object.fromEntries(Object.entries(env).map(([name, value]) => [name.toUpperCase(), value]));
}

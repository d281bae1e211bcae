import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** npm forwards the Ctrl+C that the terminal has sent already, and that must not count as a second one. */
const ECHO_MS = 2000;

export interface Stop {
  /** Appears at the first Ctrl+C. The suite then skips its remaining cases and cleans up. */
  file: string;
  requested: boolean;
  /** Aborts at the second, which kills the suite where it is. */
  signal: AbortSignal;
}

export async function withGentleStop<Result>(
  say: (line: string) => void,
  work: (stop: Stop) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'tstest-stop-'));
  const controller = new AbortController();
  const stop: Stop = { file: join(folder, 'stop'), requested: false, signal: controller.signal };
  let requestedAt = 0;
  const onSignal = (): void => {
    if (stop.requested) {
      if (performance.now() - requestedAt >= ECHO_MS) controller.abort();
      return;
    }
    stop.requested = true;
    requestedAt = performance.now();
    try {
      writeFileSync(stop.file, '');
      say('Stopping, and deleting what the suite wrote. If that hangs, press Ctrl+C again.');
    } catch {
      controller.abort();
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(stop);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    rmSync(folder, { recursive: true, force: true });
  }
}

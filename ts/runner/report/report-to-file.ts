import { closeSync, mkdirSync, openSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Reporter } from '../events.js';
import { UsageError } from '../usage-error.js';

/** Gives a reporter a file until the run ends. The file is emptied at once, so an old report never passes for this run's. */
export async function reportToFile(
  file: string,
  cwd: string,
  create: (write: (text: string) => void) => Promise<Reporter>,
): Promise<Reporter> {
  const explain = (error: unknown): string => `Cannot write the report ${file}: ${(error as Error).message}.`;
  let descriptor: number | undefined;
  try {
    mkdirSync(dirname(resolve(cwd, file)), { recursive: true });
    descriptor = openSync(resolve(cwd, file), 'w');
  } catch (error) {
    throw new UsageError(`${explain(error)} Name a file that you may write.`);
  }
  const close = (): void => {
    if (descriptor !== undefined) closeSync(descriptor);
    descriptor = undefined;
  };
  const write = (text: string): void => {
    try {
      if (descriptor === undefined) throw new Error('the run has ended');
      writeFileSync(descriptor, text);
    } catch (error) {
      throw new Error(explain(error));
    }
  };
  try {
    const reporter = await create(write);
    return {
      onEvent: (event) =>
        event.type === 'run:end' ? (async () => reporter.onEvent(event))().finally(close) : reporter.onEvent(event),
    };
  } catch (error) {
    close();
    throw error;
  }
}

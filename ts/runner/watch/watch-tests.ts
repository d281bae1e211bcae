import type { Arguments } from '../cli/parse-arguments.js';
import type { StandardOutput } from '../cli/standard-output.js';
import { UsageError } from '../usage-error.js';
import { Workbench } from '../workbench.js';
import { readKeys } from './read-keys.js';
import { WatchSession } from './watch-session.js';

/** Watch mode. It ends on `q` or on the signal, and resolves to whether the latest result of every file is a pass. */
export async function watchTests(options: Arguments, output: StandardOutput, signal: AbortSignal): Promise<boolean> {
  if (options.paths?.includes('-'))
    throw new UsageError('--watch cannot read TAP from stdin, because there would be nothing to run again.');
  const workbench = new Workbench(options);
  const session = new WatchSession(options, workbench, output);
  const quit = (): void => session.command('quit');
  const stopReading = readKeys(process.stdin, (command) => session.command(command));
  signal.addEventListener('abort', quit);
  // With its reader gone, as after `| head`, nobody would see another run.
  process.stdout.once('error', quit);
  if (signal.aborted) quit();
  try {
    return await session.watch();
  } finally {
    process.stdout.off('error', quit);
    stopReading();
    await workbench.close();
  }
}

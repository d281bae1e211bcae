import { Option } from 'commander';
import { CliError } from './cli-error.js';
import type { S3cliIo } from './io.js';
import type { Output } from './output.js';

const MAX_LINES = 20;

/** The flag of every command that calls `context.confirm`. */
export function yesOption(): Option {
  return new Option('-y, --yes', 'do not ask; required where there is no terminal');
}

/** Refuses, before any work is done, a destructive command that will have no terminal to ask on. */
export function assertCanConfirm(io: S3cliIo): void {
  if (io.stdin.isTTY && io.stderr.isTTY) return;
  throw new CliError('ConfirmationRequired', 'There is no terminal to confirm this on', {
    help: 'Pass --yes to go ahead without being asked',
    exitCode: 2,
  });
}

/** Shows the first lines and asks the question. Anything but y or yes cancels, and so does the end of input. */
export async function askToConfirm(
  io: S3cliIo,
  output: Output,
  lines: readonly string[],
  question: string,
): Promise<void> {
  assertCanConfirm(io);
  const { createInterface } = await import('node:readline');
  const more = lines.length - MAX_LINES;
  const shown = more > 1 ? [...lines.slice(0, MAX_LINES), `and ${more} more`] : lines;
  const answer = await output.prompt(shown, `${question} [y/N]`, async () => {
    const reader = createInterface({ input: io.stdin, terminal: false, signal: io.signal });
    const line = await new Promise<string | undefined>((resolve) =>
      reader.once('line', resolve).once('close', resolve),
    );
    reader.close();
    if (line === undefined) io.stderr.write('\n');
    return line ?? '';
  });
  if (!/^y(es)?$/i.test(answer.trim())) {
    throw new CliError('Cancelled', 'Cancelled; nothing was changed', { help: 'Answer y to go ahead, or pass --yes' });
  }
}

import { printable } from '../text/index.js';
import { CliError } from './cli-error.js';
import type { S3cliIo } from './io.js';

/** Refuses, before any work is done, a destructive command that will have no terminal to ask on. */
export function assertCanConfirm(io: S3cliIo): void {
  if (io.stdin.isTTY && io.stderr.isTTY) return;
  throw new CliError('ConfirmationRequired', 'There is no terminal to confirm this on', {
    help: 'Pass --yes to go ahead without being asked',
    exitCode: 2,
  });
}

/** Shows the lines and asks the question. Anything but y or yes cancels, and so does the end of input. */
export async function confirm(io: S3cliIo, lines: string[], question: string): Promise<void> {
  const { createInterface } = await import('node:readline');
  io.stderr.write(`${lines.map((line) => `  ${printable(line)}\n`).join('')}${question} [y/N] `);
  const reader = createInterface({ input: io.stdin, terminal: false, signal: io.signal });
  const answer = await new Promise<string>((resolve) => reader.once('line', resolve).once('close', () => resolve('')));
  reader.close();
  if (!/^y(es)?$/i.test(answer.trim())) {
    throw new CliError('Cancelled', 'Cancelled; nothing was changed', { help: 'Answer y to go ahead, or pass --yes' });
  }
}

import type { CommanderError } from 'commander';
import { printable } from '../../text/index.js';
import { createReporters } from '../report/create-reporters.js';
import { runTests } from '../run-tests.js';
import { foreignCopyWarning } from './foreign-copy-warning.js';
import { withInterruption } from './interruption.js';
import { parseArguments } from './parse-arguments.js';
import { isMeasured } from './performance-flags.js';
import { StandardOutput } from './standard-output.js';

const SUBCOMMANDS = new Map<string, (args: string[]) => Promise<number>>([
  ['init', async (args) => (await import('./long-commands.js')).runInitCommand(args)],
  ['conformance', async (args) => (await import('./long-commands.js')).runConformanceCommand(args)],
  ['compare', async (args) => (await import('./long-commands.js')).runCompareCommand(args)],
]);

async function runTestCommand(args: string[]): Promise<number> {
  const options = parseArguments(args);
  const output = new StandardOutput();
  try {
    if (options.watch) {
      const { watchTests } = await import('../watch/index.js');
      return (await withInterruption((signal) => watchTests(options, output, signal))) ? 0 : 1;
    }
    if (isMeasured(options)) {
      const { runMeasured } = await import('./long-commands.js');
      return await withInterruption((signal) => runMeasured(options, output, signal));
    }
    const reporters = await createReporters(options, output);
    const { ok } = await withInterruption((signal) => runTests({ ...options, reporters, signal }));
    return ok ? 0 : 1;
  } finally {
    output.flush();
  }
}

/** The `tstest` command. Resolves to its exit code: 0 fine, 1 a test failed or regressed, 2 wrong usage or configuration. */
export async function runCli(args: string[] = process.argv.slice(2)): Promise<number> {
  const warning = foreignCopyWarning(process.cwd());
  if (warning) process.stderr.write(`tstest: warning: ${printable(warning)}\n`);
  try {
    const subcommand = SUBCOMMANDS.get(args[0]);
    return await (subcommand ? subcommand(args.slice(1)) : runTestCommand(args));
  } catch (error) {
    // Not told by class, because the long commands have their own copies of these classes.
    if (!(error instanceof Error)) throw error;
    const { code, exitCode } = error as Partial<CommanderError>;
    if (String(code).startsWith('commander.')) return exitCode === 0 ? 0 : 2;
    if (error.name !== 'UsageError') throw error;
    process.stderr.write(`tstest: ${printable(error.message, '\n')}\n`);
    return 2;
  }
}

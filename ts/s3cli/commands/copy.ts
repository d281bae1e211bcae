import type { Command } from 'commander';
import { usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import type { CopyFlags } from '../files/index.js';

const EXAMPLES = `
A copy has an ID of its own. It is private unless --public is given.

Examples:
  s3cli copy abc123 reports/q1.pdf
  s3cli copy reports/ "*.csv" backup/
  s3cli copy logo.png logo.png --public`;

export function copy(program: Command, context: Context): void {
  const command = program.command('copy').alias('cp').description('Copy files within the bucket');
  declareCopying(command, context, 'copy').addHelpText('after', EXAMPLES);
}

/** The arguments, flags and action that `copy` and `move` have in common. */
export function declareCopying(command: Command, context: Context, mode: 'copy' | 'move'): Command {
  return command
    .usage('[options] <file...> <destination>')
    .argument('<file...>', 'keys, IDs, folders/, globs or aliases; last the destination: a key, a folder/ or an @alias')
    .option('-f, --force', 'replace a file that is at the destination')
    .option('--public', 'let anyone read the file at its new key, and print the URL')
    .option('-e, --expires <duration>', 'have the service delete it after whole days, such as 7d')
    .action(async (references: string[], flags: CopyFlags) => {
      const [sources, [destination]] = [references.slice(0, -1), references.slice(-1)];
      if (sources.length === 0) throw usageError('The destination is missing', `Run "s3cli ${mode} FILE… DESTINATION"`);
      const { copyFiles } = await import('../files/index.js');
      await copyFiles(context, mode, sources, destination, flags);
    });
}

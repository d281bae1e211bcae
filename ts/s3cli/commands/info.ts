import type { Command } from 'commander';
import type { Context } from '../context.js';

const EXAMPLES = `
Examples:
  s3cli info abc123
  s3cli info "reports/*.pdf" -o yaml`;

export function info(program: Command, context: Context): void {
  program
    .command('info')
    .alias('stat')
    .description('Show the size, type, dates and metadata of files')
    .argument('<file...>', 'a key, an ID or a unique start of one, a folder/, a glob or an alias')
    .addHelpText('after', EXAMPLES)
    .action(async (references: string[]) => {
      const { showInfo } = await import('../files/index.js');
      await showInfo(context, references);
    });
}

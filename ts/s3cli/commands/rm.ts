import type { Command } from 'commander';
import { yesOption } from '../confirm.js';
import type { Context } from '../context.js';
import type { RmOptions } from '../files/index.js';

const EXAMPLES = `
Examples:
  s3cli rm abc123
  s3cli rm logs/a.log logs/b.log --yes
  s3cli rm "logs/2024-*" old/ --dry-run`;

export function rm(program: Command, context: Context): void {
  program
    .command('rm')
    .aliases(['delete', 'del'])
    .description('Delete files')
    .argument('<file...>', 'a key, an ID or four or more characters of one, a folder/, a glob or an alias')
    .option('-n, --dry-run', 'show what would be deleted, and change nothing')
    .addOption(yesOption())
    .addHelpText('after', EXAMPLES)
    .action(async (references: string[], options: RmOptions) => {
      const { removeFiles } = await import('../files/index.js');
      await removeFiles(context, references, options);
    });
}

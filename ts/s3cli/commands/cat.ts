import type { Command } from 'commander';
import type { Context } from '../context.js';

const EXAMPLES = `
Examples:
  s3cli cat abc123
  s3cli cat "logs/*.log" | grep ERROR`;

export function cat(program: Command, context: Context): void {
  program
    .command('cat')
    .description('Write files to stdout')
    .argument('<file...>', 'an ID, a unique start of one, a key, a folder/ or a glob')
    .option('--no-verify', 'take the bytes even if they do not match the checksum')
    .addHelpText('after', EXAMPLES)
    .action(async (references: string[], { verify }: { verify: boolean }) => {
      const { printFiles } = await import('../transfer/index.js');
      await printFiles(context, references, verify);
    });
}

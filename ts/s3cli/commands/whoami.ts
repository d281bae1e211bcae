import type { Command } from 'commander';
import type { Context } from '../context.js';

const EXAMPLES = `
Examples:
  s3cli whoami
  s3cli whoami --profile dev --check`;

export function whoami(program: Command, context: Context): void {
  program
    .command('whoami')
    .description('Show the store and keys in use, and where each setting comes from')
    .option('--check', 'also try them, with one request that only reads')
    .addHelpText('after', EXAMPLES)
    .action(async ({ check }: { check?: boolean }) =>
      (await import('../config/manage/index.js')).showIdentity(context, check),
    );
}

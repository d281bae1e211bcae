import type { Command } from 'commander';
import { unlessMissing } from '../cli-error.js';
import type { Context } from '../context.js';
import { refuseMeantProfile } from '../refuse-meant-profile.js';
import type { ShareOptions } from '../sharing/index.js';

const EXAMPLES = `
Examples:
  s3cli share abc123
  s3cli share abc123 --download -e 1h
  s3cli share logo.png --public --clipboard`;

export function share(program: Command, context: Context): void {
  program
    .command('share')
    .alias('link')
    .description('Print links that work without keys')
    .argument('<file...>', 'a key, an ID or a unique start of one, a folder/, a glob or an alias')
    .option('-e, --expires <duration>', 'how long the link works, from 1s to 7d (default: default_expiry, or 7d)')
    .option('-d, --download', 'make browsers save the file under its original name')
    .option('-p, --public', 'print the lasting URL of a public file, after checking that it works')
    .option('--clipboard', 'also copy the links to the clipboard')
    .addHelpText('after', EXAMPLES)
    .action(async (references: string[], options: ShareOptions, command: Command) => {
      await refuseMeantProfile(context, command, async (word) => {
        const { expandReference } = await import('../files/index.js');
        return (await unlessMissing(expandReference(context, word))) !== undefined;
      });
      const { shareFiles } = await import('../sharing/index.js');
      await shareFiles(context, references, options);
    });
}

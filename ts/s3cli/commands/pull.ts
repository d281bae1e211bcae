import type { Command } from 'commander';
import type { Context } from '../context.js';
import type { PullFlags } from '../transfer/index.js';

const EXAMPLES = `
Examples:
  s3cli pull abc123
  s3cli pull my-bucket/reports/q1.pdf -o ./first-quarter.pdf
  s3cli pull abc123 def456 -o downloads/
  s3cli pull photos/
  s3cli pull "reports/**/*.pdf" -o pdfs/`;

export function pull(program: Command, context: Context): void {
  program
    .command('pull')
    .aliases(['down', 'download'])
    .description('Download files under their original names')
    .argument('<file...>', 'an ID, a unique start of one, a key, a folder/ or a glob')
    .option('-o, --output <path>', 'a file, a folder, or - for stdout (default: the current folder)')
    .option('--force', 'overwrite existing files')
    .option('--no-verify', 'take the bytes even if they do not match the checksum')
    .addHelpText('after', EXAMPLES)
    .action(async (references: string[], flags: PullFlags) => {
      const { printFiles, pullFiles } = await import('../transfer/index.js');
      await (flags.output === '-'
        ? printFiles(context, references, flags.verify)
        : pullFiles(context, references, flags));
    });
}

import type { Command } from 'commander';
import type { Context } from '../context.js';
import { download } from '../download.js';
import { findFile } from '../files/index.js';

const EXAMPLES = `
Examples:
  s3cli cat abc123
  s3cli cat logs/app.log | grep ERROR`;

export function cat(program: Command, context: Context): void {
  program
    .command('cat')
    .description('Write files to stdout')
    .argument('<file...>', 'an ID, a unique start of one, or a key')
    .addHelpText('after', EXAMPLES)
    .action((references: string[]) => printFiles(context, references));
}

export async function printFiles(context: Context, references: string[]): Promise<void> {
  const store = await context.store();
  await context.each(references, async (reference) => {
    const file = await findFile(store, reference, { signal: context.io.signal });
    for await (const chunk of download(context, file)) await context.output.data(chunk);
  });
}

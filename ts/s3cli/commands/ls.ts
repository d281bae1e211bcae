import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Context } from '../context.js';
import type { LsOptions } from '../files/index.js';

const EXAMPLES = `
Examples:
  s3cli ls
  s3cli ls "*.mp4" --sort size --order desc
  s3cli ls logs/ --long --limit 10`;

export function ls(program: Command, context: Context): void {
  program
    .command('ls')
    .alias('list')
    .description('List files')
    .argument('[pattern...]', 'a glob on names or, if it holds a /, on keys; a folder/; or an alias')
    .option('-l, --long', 'show keys, ETags and exact sizes and times')
    .addOption(new Option('--sort <field>', 'what to sort by').choices(['name', 'size', 'date']).default('date'))
    .addOption(new Option('--order <order>', 'which way to sort').choices(['asc', 'desc']).default('desc'))
    .option('--limit <n>', 'the most files to show', wholeNumber(1), 100)
    .option('--offset <n>', 'how many files to pass over first', wholeNumber(0), 0)
    .addHelpText('after', EXAMPLES)
    .action(async (patterns: string[], options: LsOptions) => {
      const { showFiles } = await import('../files/index.js');
      await showFiles(context, patterns, options);
    });
}

function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

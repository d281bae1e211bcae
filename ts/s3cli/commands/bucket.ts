import type { Command } from 'commander';
import { yesOption } from '../confirm.js';
import type { Context } from '../context.js';

const EXAMPLES = `
Examples:
  s3cli bucket list
  s3cli bucket create my-files
  s3cli bucket empty scratch
  s3cli bucket remove scratch --force --yes`;

const work = (): Promise<typeof import('../buckets/index.js')> => import('../buckets/index.js');

export function bucket(program: Command, context: Context): void {
  const command = program
    .command('bucket')
    .description('List, create, empty and remove buckets')
    .addHelpText('after', EXAMPLES);
  command
    .command('list')
    .alias('ls')
    .description('List buckets; * marks the one in use')
    .addHelpText('after', EXAMPLES)
    .action(async () => (await work()).listBuckets(context));
  command
    .command('create')
    .description('Create buckets')
    .argument('<name...>', "the bucket's name")
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[]) => (await work()).createBuckets(context, names));
  command
    .command('empty')
    .description('Delete everything in buckets, whatever prefix is set')
    .argument('<name...>', "the bucket's name")
    .addOption(yesOption())
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[], options: { yes?: boolean }) =>
      (await work()).emptyBuckets(context, names, options),
    );
  command
    .command('remove')
    .aliases(['rm', 'delete'])
    .description('Remove empty buckets')
    .argument('<name...>', "the bucket's name")
    .option('-f, --force', 'delete everything in the bucket first')
    .addOption(yesOption())
    .addHelpText('after', EXAMPLES)
    .action(async (names: string[], options: { yes?: boolean; force?: boolean }) =>
      (await work()).removeBuckets(context, names, options),
    );
}

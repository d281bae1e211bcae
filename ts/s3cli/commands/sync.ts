import type { Command } from 'commander';
import type { Context } from '../context.js';
import type { SyncOptions } from '../sync/index.js';

const HELP = `
A place is a folder or a store, and a store always has a colon:
  ./photos                          a folder
  :photos                           the prefix photos/ in the store in use; ":" alone is all of it
  work:photos                       the same in the profile "work"
  s3://bucket/photos?endpoint=URL   a store URL; file:FOLDER is one too

Examples:
  s3cli sync ./photos :photos
  s3cli sync :photos ./photos --delete --dry-run
  s3cli sync ./notes :notes --two-way --delete --yes --exclude "*.tmp"
  s3cli sync server: cluster:`;

export function sync(program: Command, context: Context): void {
  program
    .command('sync')
    .description('Sync a folder with a store, or one store to another')
    .argument('<from>', 'a folder, :PREFIX, PROFILE:PREFIX or a store URL')
    .argument('<to>', 'likewise; at least one of the two is a store')
    .option('--two-way', 'carry changes in both directions, and keep both versions on a conflict')
    .option('--delete', 'delete what the source lacks; with --two-way, what was deleted on the other side')
    .option('-n, --dry-run', 'show what would happen, and change nothing')
    .option('--exclude <pattern>', 'neither copy nor delete what matches; may be repeated', collect)
    .option('--allow-empty', 'believe an empty side, though that deletes everything on the other')
    .option('-y, --yes', 'do not ask before deleting; required for --delete where there is no terminal')
    .addHelpText('after', HELP)
    .action(async (from: string, to: string, options: SyncOptions) => {
      const { runSync } = await import('../sync/index.js');
      await runSync(context, from, to, options);
    });
}

function collect(pattern: string, earlier: string[] = []): string[] {
  return [...earlier, pattern];
}

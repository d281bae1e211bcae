import { Argument, type Command } from 'commander';
import type { Context } from '../context.js';

const MANAGERS = 'gnome, dolphin, finder or explorer (default: those of this system)';

const EXAMPLES = `
"s3cli menu list" says on which systems the entries have been tried.

Examples:
  s3cli menu install
  s3cli --profile work menu install dolphin
  s3cli menu install finder --dir ./entries
  s3cli menu remove`;

export function menu(program: Command, context: Context): void {
  const menus = (): Promise<typeof import('../menus/index.js')> => import('../menus/index.js');
  const command = program
    .command('menu')
    .description('Add "Upload" and "Get link" to a file manager')
    .addHelpText('after', EXAMPLES);
  command
    .command('list', { isDefault: true })
    .description('Name the file managers, and say how each has been tried')
    .addHelpText('after', '\nExamples:\n  s3cli menu list')
    .action(async () => (await menus()).listMenus(context));
  command
    .command('install')
    .description('Write the entries, for the config file and profile in use')
    .argument('[manager...]', MANAGERS)
    .option('--dir <folder>', "write there, and not to the file manager's own folder")
    .addHelpText('after', '\nExamples:\n  s3cli menu install gnome')
    .action(async (names: string[], { dir }: { dir?: string }) => (await menus()).installMenus(context, names, dir));
  command
    .command('remove')
    .description('Delete the files that install wrote')
    .argument('[manager...]', MANAGERS)
    .option('--dir <folder>', 'the folder that install was given')
    .addHelpText('after', '\nExamples:\n  s3cli menu remove gnome')
    .action(async (names: string[], { dir }: { dir?: string }) => (await menus()).removeMenus(context, names, dir));
  command
    .command('run')
    .description('Do what a click on an entry does')
    .addArgument(new Argument('<action>', 'the entry').choices(['upload', 'link']))
    .argument('[file...]', 'the selected files, as paths or file: URIs')
    .addHelpText('after', '\nExamples:\n  s3cli menu run link -- report.pdf')
    .action(async (action: 'upload' | 'link', names: string[]) => (await menus()).runAction(context, action, names));
}

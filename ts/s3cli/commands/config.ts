import type { Command } from 'commander';
import { yesOption } from '../confirm.js';
import type { Context } from '../context.js';

const KEY = 'a setting such as bucket or part_size, or profile.NAME.SETTING, or aliases.NAME';

const EXAMPLES = `
A flag wins over an S3CLI_* variable, that over the profile, and the profile over [default].
Secrets are masked in all output.

Examples:
  s3cli config set provider r2
  s3cli config set bucket dev-files --profile dev
  s3cli config get provider
  s3cli config import aws`;

const SET_EXAMPLES = `
A profile: provider, endpoint, account_id, region, bucket, prefix, path, access_key, secret_key, session_token,
public_url, encrypt, passphrase, key_file, options.NAME.
For all profiles: color, verify_ssl, default_expiry, upload_concurrency, download_concurrency, part_size, plugins.

Examples:
  s3cli config set bucket my-files
  s3cli config set secret_key
  s3cli config set secret_key < secret.txt
  s3cli config set aliases.videos "prefix:videos/*"`;

export function config(program: Command, context: Context): void {
  const manage = (): Promise<typeof import('../config/manage/index.js')> => import('../config/manage/index.js');
  const parent = program.command('config').description('Show and change the settings').addHelpText('after', EXAMPLES);
  const add = (name: string, description: string, ...examples: string[]): Command =>
    parent
      .command(name)
      .description(description)
      .addHelpText(
        'after',
        `\nExamples:${examples.map((args) => `\n  s3cli config ${name} ${args}`.trimEnd()).join('')}`,
      );

  add('get', 'Print the value in effect', 'bucket', 'profile.dev.endpoint')
    .argument('<key>', KEY)
    .action(async (key: string) => (await manage()).getSetting(context, key));
  parent
    .command('set')
    .description('Write a value to the config file, keeping its comments and layout')
    .argument('<key>', KEY)
    .argument('[value]', 'if left out or -, it is asked for, or read from stdin')
    .addOption(yesOption())
    .addHelpText('after', SET_EXAMPLES)
    .action(async (key: string, value: string | undefined, { yes }: { yes?: boolean }) =>
      (await manage()).setSetting(context, key, value, yes),
    );
  add('unset', 'Remove a value, or a whole profile, from the config file', 'region', 'profile.dev')
    .argument('<key>', `${KEY}, or profile.NAME`)
    .addOption(yesOption())
    .action(async (key: string, { yes }: { yes?: boolean }) => (await manage()).unsetSetting(context, key, yes));
  add('list', 'Show every setting and where it comes from', '', '--profile dev --json')
    .alias('ls')
    .action(async () => (await manage()).listSettings(context));
  add('init', 'Write a config file with commented examples', '', '--config ./team.toml')
    .option('--force', 'replace the file if there is one')
    .action(async ({ force }: { force?: boolean }) => (await manage()).initConfig(context, force));
  add('import', "Save settings from the environment, a dotenv file or AWS's files", '', '.env -p staging', 'aws')
    .argument('[source]', "env, aws, or the path of a dotenv file or of one of AWS's", 'env')
    .option('--from <name>', "take only this profile from AWS's files")
    .addOption(yesOption())
    .action(async (source: string, options: { from?: string; yes?: boolean }) =>
      (await manage()).importConfig(context, source, options),
    );
  add('path', "Print the config file's path", '').action(async () => (await manage()).showPath(context));
}

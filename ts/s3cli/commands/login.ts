import type { Command } from 'commander';
import type { LoginOptions } from '../config/manage/index.js';
import { yesOption } from '../confirm.js';
import type { Context } from '../context.js';

const EXAMPLES = `
On a terminal it asks for what flags and S3CLI_* variables leave open. Nothing is saved unless the keys work.

Examples:
  s3cli login
  s3cli login --profile dev --provider minio --endpoint localhost:9000 --bucket files
  s3cli login --provider aws --bucket files --access-key AKIAEXAMPLE --secret-stdin < secret.txt`;

export function login(program: Command, context: Context): void {
  program
    .command('login')
    .description('Check keys against a service, and save them as a profile')
    .option('--access-key <id>', 'the access key; or set S3CLI_ACCESS_KEY')
    .option('--secret-stdin', 'read the secret key from stdin; or set S3CLI_SECRET_KEY')
    .option('--account-id <id>', "R2's account ID, in place of an endpoint")
    .addOption(yesOption())
    .addHelpText('after', EXAMPLES)
    .action(async (options: LoginOptions) => (await import('../config/manage/index.js')).logIn(context, options));
}

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import type { Context } from '../context.js';
import { refuseMeantProfile } from '../refuse-meant-profile.js';
import type { PushFlags } from '../transfer/index.js';
import { typedPath } from '../typed-path.js';

const EXAMPLES = `
If an upload is interrupted, the same command resumes it.

Examples:
  s3cli push video.mp4
  s3cli push screenshot.png --public
  s3cli push data.json --expires 30d --metadata '{"source": "cli"}'
  s3cli push photos "scans/*.pdf" --key archive/
  tar cz src | s3cli push - --key backups/src.tgz
  id=$(s3cli push notes.txt -o short)`;

export function push(program: Command, context: Context): void {
  program
    .command('push')
    .aliases(['up', 'upload'])
    .description('Upload files and print their IDs')
    .argument('<file...>', 'a file, a folder, a glob, or - for stdin')
    .option('-k, --key <key>', 'the key to store at, replacing what is there; with a final /, the name is added')
    .option('-p, --public', 'let anyone read the file, and print its URL')
    .option('-e, --expires <duration>', 'have the service delete the file after this time, such as 7d or 24h')
    .option('-m, --metadata <json>', 'a JSON object to attach', parseMetadata)
    .option('-t, --content-type <type>', 'the Content-Type (default: by extension)')
    .option('--cache-control <value>', 'the Cache-Control header')
    .option('--storage-class <class>', "the service's storage class, such as STANDARD_IA")
    .option('--encrypt', "encrypt with the profile's key file or passphrase")
    .option('--no-encrypt', 'do not encrypt, whatever the profile says')
    .option('-o, --output <format>', "text, short (the IDs alone), json, yaml, or a plugin's format")
    .addHelpText('after', EXAMPLES)
    .action(async (sources: string[], flags: PushFlags, command: Command) => {
      const isFile = async (word: string): Promise<boolean> =>
        word === '-' || /[*?[{]/.test(word) || existsSync(resolve(context.io.cwd, typedPath(word, context.io.home)));
      await refuseMeantProfile(context, command, isFile);
      const { pushFiles } = await import('../transfer/index.js');
      await pushFiles(context, sources, flags);
    });
}

function parseMetadata(text: string): Record<string, string> {
  const invalid = new InvalidArgumentError('It must be a JSON object of strings, numbers and booleans.');
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    throw invalid;
  }
  if (typeof parsed !== 'object' || parsed === null || Array.isArray(parsed)) throw invalid;
  const entries = Object.entries(parsed);
  if (entries.some(([, value]) => typeof value === 'object')) throw invalid;
  return Object.fromEntries(entries.map(([name, value]) => [name, String(value)]));
}

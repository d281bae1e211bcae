import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { printable } from '../../text/index.js';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import { runS3cli } from '../run-s3cli.js';
import { copyToClipboard } from '../sharing/index.js';
import { ACTIONS, type Action } from './file-manager.js';
import { notify } from './notify.js';
import { storeFlags } from './store-flags.js';

const NOTIFIED_LINES = 5;

interface Done {
  id: string;
  name: string;
  url?: string;
}

interface Troubles {
  failures: CliError[];
  warnings: Set<string>;
}

/**
 * What a click on an entry does: `push`, then `share` for a link, each with its hooks. Nobody sees a file manager's
 * stderr, so the outcome, good or bad, also goes to a notification and to ~/.s3cli/menu.log.
 */
export async function runAction(context: Context, action: Action, names: string[]): Promise<void> {
  const { io, output } = context;
  const troubles: Troubles = { failures: [], warnings: new Set() };
  const { failures, warnings } = troubles;
  const done = await perform(context, action, names, troubles).catch((error: unknown): Done[] => {
    failures.push(explainError(error));
    return [];
  });
  io.signal?.throwIfAborted();
  const lines = done.map(({ id, name, url }) => printable(`${name}: ${url ?? id}`));
  const links = done.flatMap(({ url }) => (action === 'link' && url ? [url] : []));
  const copied =
    links.length > 0 &&
    (await copyToClipboard(links.join('\n'), io).then(
      () => true,
      () => void warnings.add('No clipboard program worked. The links are in ~/.s3cli/menu.log.'),
    ));
  const problems = failures.map(({ message, details, help }) =>
    printable(`${[message, ...Object.values(details)].join(': ')}. ${help}`),
  );
  const outcome = failures.length > 0 ? 'failed' : copied ? 'copied to the clipboard' : 'done';
  const title = `s3cli ${ACTIONS[action]}: ${outcome}`;
  const all = [...problems, ...[...warnings].map((warning) => printable(warning)), ...lines];
  const more = all.length > NOTIFIED_LINES ? [`and ${all.length - NOTIFIED_LINES} more, in ~/.s3cli/menu.log`] : [];
  await notify(title, [...all.slice(0, NOTIFIED_LINES), ...more].join('\n'), io.env);
  for (const failure of failures) context.report(failure);
  for (const warning of warnings) output.warn(warning);
  await output.result(done, lines);
  await mkdir(join(io.home, '.s3cli'), { recursive: true, mode: 0o700 });
  await writeFile(join(io.home, '.s3cli', 'menu.log'), [title, ...all, ''].join('\n'), { mode: 0o600 });
  if (process.platform === 'win32' && io.stdin.isTTY) {
    await output.prompt([title], 'Press Enter to close.', () => once(io.stdin, 'data', { signal: io.signal }));
    io.stdin.pause();
  }
}

async function perform(context: Context, action: Action, names: string[], troubles: Troubles): Promise<Done[]> {
  if (names.length === 0) throw usageError('No local file was selected', 'Select files in their own folder');
  const paths = names.map((name) => pathOf(name, context.io.cwd));
  const pushed = await subcommand(context, 'push', paths, troubles);
  const done: Done[] = pushed.map(({ id, name }) => ({ id, name }));
  if (action === 'upload' || done.length === 0) return done;
  const ids = done.map(({ id }) => id);
  const urls = new Map((await subcommand(context, 'share', ids, troubles)).map(({ id, url }) => [id, url]));
  return done.map((file) => ({ ...file, url: urls.get(file.id) }));
}

/** An absolute path, which can be taken neither for a flag nor for stdin. */
function pathOf(name: string, cwd: string): string {
  if (name.startsWith('file://')) return fileURLToPath(name);
  if (!/^[a-z][a-z\d+.-]+:\/\//.test(name)) return resolve(cwd, name);
  throw usageError('This is not a local file', 'Select it in a folder of this machine', { File: name });
}

async function subcommand(context: Context, command: string, args: string[], troubles: Troubles): Promise<Done[]> {
  const { env, cwd, home, store, signal } = context.io;
  const [stdout, stderr] = [new Collector(), new Collector()];
  const words = [...(await storeFlags(context)), '--json', command, '--', ...args];
  await runS3cli(words, { stdin: Readable.from([]), stdout, stderr, env, cwd, home, store, signal });
  for (const line of stderr.text.split('\n').filter((each) => each.startsWith('{'))) {
    const { error, warning } = JSON.parse(line);
    if (error) troubles.failures.push(new CliError(error.code, error.message, error));
    if (warning) troubles.warnings.add(warning.message);
  }
  return stdout.text ? [JSON.parse(stdout.text)].flat() : [];
}

class Collector extends Writable {
  text = '';

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    this.text += chunk.toString();
    done();
  }
}

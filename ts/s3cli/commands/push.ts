import { open } from 'node:fs/promises';
import { basename, posix, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ObjectStore } from '../../storage/index.js';
import { formatSize, printable } from '../../text/index.js';
import { CliError, codeOf, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import {
  assertUserKey,
  fileJson,
  generatedKey,
  IdIndex,
  type IdRecord,
  idForChosenKey,
  idInKey,
  randomId,
  type StoredFile,
} from '../files/index.js';

interface PushOptions {
  key?: string;
  contentType?: string;
  cacheControl?: string;
  metadata?: Record<string, string>;
  output?: 'short' | 'json' | 'yaml';
}

const STDIN = '-';
const READ_BYTES = 1024 * 1024;

const EXAMPLES = `
Examples:
  s3cli push video.mp4
  s3cli push q1.pdf q2.pdf --key reports/
  s3cli push data.json --metadata '{"source": "cli"}'
  tar cz src | s3cli push - --key backups/src.tgz
  id=$(s3cli push notes.txt -o short)`;

export function push(program: Command, context: Context): void {
  program
    .command('push')
    .aliases(['up', 'upload'])
    .description('Upload files and print their IDs')
    .argument('<file...>', 'a file, or - for stdin')
    .option('-k, --key <key>', 'the key to store at, replacing what is there; with a final /, the name is added')
    .option('-t, --content-type <type>', 'the Content-Type (default: by extension)')
    .option('--cache-control <value>', 'the Cache-Control header')
    .option('-m, --metadata <json>', 'a JSON object to attach', parseMetadata)
    .addOption(new Option('-o, --output <format>', 'short prints the IDs alone').choices(['short', 'json', 'yaml']))
    .addHelpText('after', EXAMPLES)
    .on('option:output', (format: string) => format === 'json' && program.setOptionValue('json', true))
    .action((sources: string[], options: PushOptions) => pushFiles(context, sources, options));
}

async function pushFiles(context: Context, sources: string[], options: PushOptions): Promise<void> {
  const { output } = context;
  assertDistinctTargets(sources, options.key);
  const store = await context.store();
  const pushed = await context.each(sources, (source) => pushFile(context, store, source, options).then(fileJson));
  // Printed after the last upload, so that a reader who leaves early cannot stop the rest.
  if (output.json) return output.dataAsJson(pushed);
  if (options.output === 'yaml') return output.data((await import('yaml')).stringify(pushed));
  const mark = output.colors('stdout').green('✓');
  for (const { id, name, size } of pushed) {
    const line = options.output === 'short' ? id : `${mark} Uploaded: ${id} (${printable(name)}, ${formatSize(size)})`;
    await output.data(`${line}\n`);
  }
}

async function pushFile(
  context: Context,
  store: ObjectStore,
  source: string,
  options: PushOptions,
): Promise<StoredFile> {
  const { signal } = context.io;
  const index = new IdIndex(store, signal);
  const record = await plannedRecord(index, nameOf(source, options.key), options.key);
  const { lookup } = await import('mrmime');
  const guessedType = store.capabilities.contentHeaders ? (lookup(record.name) ?? lookup(record.key)) : undefined;
  const { contentType = guessedType, cacheControl, metadata } = options;
  const { body, size } =
    source === STDIN ? { body: context.io.stdin } : await openFile(resolve(context.io.cwd, source));
  const object = await store.put(record.key, body, { size, contentType, cacheControl, metadata, signal });
  record.etag = object.etag;
  // The record comes second, so an ID never points at an upload that failed.
  await index.add(record).catch((error: unknown) => {
    const { code, details, message } = explainError(error);
    throw new CliError(code, 'The file is stored, but its ID could not be saved', {
      details: { Key: record.key, Cause: details.Cause ?? message },
      help: 'Use the key, or push again once the store lets you write below .s3cli/',
    });
  });
  return { object: { ...object, lastModified: new Date() }, record };
}

async function plannedRecord(index: IdIndex, name: string, keyOption?: string): Promise<IdRecord> {
  if (keyOption === undefined) {
    const id = randomId();
    return { id, key: generatedKey(id, name), name };
  }
  const key = chosenKey(keyOption, name);
  // A file that is replaced under its generated key keeps its ID and name.
  const existing = idInKey(key) ? await index.recordOf(key) : undefined;
  const id = idForChosenKey(key);
  return existing && existing.id !== id ? existing : { id, key, name };
}

function chosenKey(keyOption: string, name: string): string {
  return keyOption.endsWith('/') ? keyOption + name : keyOption;
}

function nameOf(source: string, keyOption?: string): string {
  if (source !== STDIN) return basename(source);
  return keyOption && !keyOption.endsWith('/') ? posix.basename(keyOption) : 'stdin';
}

function assertDistinctTargets(sources: string[], keyOption?: string): void {
  if (sources.indexOf(STDIN) !== sources.lastIndexOf(STDIN)) {
    throw usageError('stdin can be read only once', 'Give - a single time');
  }
  if (keyOption === undefined) return;
  const keys = new Set<string>();
  for (const source of sources) {
    const key = chosenKey(keyOption, nameOf(source, keyOption));
    assertUserKey(key);
    if (keys.has(key)) {
      const help = keyOption.endsWith('/') ? 'Push them under different keys' : 'End --key with / to keep their names';
      throw usageError('Several files would be stored at one key', help, { Key: key });
    }
    keys.add(key);
  }
}

async function openFile(path: string): Promise<{ body: Readable; size?: number }> {
  const file = await open(path).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new CliError('FileNotFound', 'File not found', { details: { Path: path }, help: 'Check the path' });
  });
  const stats = await file.stat();
  if (stats.isDirectory()) {
    await file.close();
    throw new CliError('NotAFile', 'This is a folder', { details: { Path: path }, help: 'Name the files in it' });
  }
  // A size lets the provider plan its parts. Small files are read to their end: pipes and /proc misreport theirs.
  if (stats.size <= READ_BYTES) return { body: file.createReadStream() };
  return { body: file.createReadStream({ end: stats.size - 1, highWaterMark: READ_BYTES }), size: stats.size };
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

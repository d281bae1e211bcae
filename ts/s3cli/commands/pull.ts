import { stat } from 'node:fs/promises';
import { join, resolve, sep } from 'node:path';
import type { Command } from 'commander';
import { formatSize } from '../../text/index.js';
import { CliError, usageError } from '../cli-error.js';
import type { Context } from '../context.js';
import { download } from '../download.js';
import { fileJson, findFile, originalName, type StoredFile } from '../files/index.js';
import { localName } from '../transfer/local-name.js';
import { saveFile } from '../transfer/save-file.js';
import { printFiles } from './cat.js';

interface PullOptions {
  output?: string;
  force?: boolean;
}

const EXAMPLES = `
Examples:
  s3cli pull abc123
  s3cli pull reports/q1.pdf -o ./first-quarter.pdf
  s3cli pull abc123 def456 -o downloads/`;

export function pull(program: Command, context: Context): void {
  program
    .command('pull')
    .aliases(['down', 'download'])
    .description('Download files under their original names')
    .argument('<file...>', 'an ID, a unique start of one, or a key')
    .option('-o, --output <path>', 'a file, a folder, or - for stdout (default: the current folder)')
    .option('--force', 'overwrite an existing file')
    .addHelpText('after', EXAMPLES)
    .action((references: string[], options: PullOptions) =>
      options.output === '-' ? printFiles(context, references) : pullFiles(context, references, options),
    );
}

async function pullFiles(context: Context, references: string[], options: PullOptions): Promise<void> {
  const { io, output } = context;
  const { output: given = '.', force = false } = options;
  const target = resolve(io.cwd, given);
  const intoFolder =
    given.endsWith('/') || given.endsWith(sep) || (await stat(target).catch(() => undefined))?.isDirectory();
  if (!intoFolder && references.length > 1) {
    throw usageError('Several files cannot be saved to one path', 'End --output with / to name a folder', {
      Path: target,
    });
  }

  const store = await context.store();
  const written = new Set<string>();
  const pulled = await context.each(references, async (reference) => {
    const file = await findFile(store, reference, { signal: io.signal });
    const path = intoFolder ? join(target, nameOnDisk(file)) : target;
    if (written.has(path)) {
      throw new CliError('FileExists', 'Two of these files have the same name', {
        details: { Key: file.object.key, Path: path },
        help: 'Pull this one by itself, and name it with --output',
      });
    }
    await saveFile(path, () => download(context, file), { overwrite: force, signal: io.signal });
    written.add(path);
    output.done(`Downloaded: ${path} (${formatSize(file.object.size)})`);
    return { ...fileJson(file), path };
  });
  if (output.json) await output.dataAsJson(pulled);
}

function nameOnDisk(file: StoredFile): string {
  const name = localName(originalName(file));
  if (name) return name;
  throw new CliError('InvalidName', 'This object has no name that a file can have', {
    details: { Key: file.object.key },
    help: 'Name the file with --output',
  });
}

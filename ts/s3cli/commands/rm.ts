import type { Command } from 'commander';
import { assertCanConfirm, confirm } from '../confirm.js';
import type { Context } from '../context.js';
import { fileJson, findFile, IdIndex, labelOf, type StoredFile } from '../files/index.js';

/** A mistyped short key such as `a` must not delete whichever file's ID starts that way. */
const MIN_ID_LENGTH = 4;

const EXAMPLES = `
Examples:
  s3cli rm abc123
  s3cli rm logs/a.log logs/b.log --yes`;

export function rm(program: Command, context: Context): void {
  program
    .command('rm')
    .aliases(['delete', 'del'])
    .description('Delete files')
    .argument('<file...>', `an ID, a unique start of one (${MIN_ID_LENGTH} characters or more), or a key`)
    .option('-y, --yes', 'do not ask; required where there is no terminal')
    .addHelpText('after', EXAMPLES)
    .action((references: string[], options: { yes?: boolean }) => removeFiles(context, references, options.yes));
}

async function removeFiles(context: Context, references: string[], confirmed = false): Promise<void> {
  const { io, output } = context;
  const { signal } = io;
  if (!confirmed) assertCanConfirm(io);
  const store = await context.store();
  const found = await context.each(references, (each) => findFile(store, each, { signal, minIdLength: MIN_ID_LENGTH }));
  const files = [...new Map(found.map((file) => [file.object.key, file])).values()];
  if (!confirmed && files.length > 0) {
    await confirm(
      io,
      files.map(describe),
      `Delete ${files.length === 1 ? 'this file' : `these ${files.length} files`}?`,
    );
  }

  const index = new IdIndex(store, signal);
  const deleted = await context.each(files, async (file) => {
    // The object goes first: if that fails, its ID still finds it.
    await store.delete(file.object.key, { signal });
    if (file.record) await index.remove(file.record);
    output.done(`Deleted: ${describe(file)}`);
    return fileJson(file);
  });
  if (output.json) await output.dataAsJson(deleted);
}

function describe(file: StoredFile): string {
  return file.record ? `${file.record.id} (${labelOf(file)})` : file.object.key;
}

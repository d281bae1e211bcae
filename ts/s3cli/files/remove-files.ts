import { formatSize, printable } from '../../text/index.js';
import { assertCanConfirm } from '../confirm.js';
import type { Context } from '../context.js';
import { deleteKeys } from './delete-keys.js';
import { findFiles } from './expand-reference.js';
import { MIN_ID_LENGTH_TO_CHANGE } from './id.js';
import { locationsOf } from './id-record.js';
import { describeFile, fileJson, type StoredFile, shortName } from './stored-file.js';

const BATCH_SIZE = 1000;

export interface RmOptions {
  yes?: boolean;
  dryRun?: boolean;
}

/** The work of `rm`. */
export async function removeFiles(context: Context, references: string[], options: RmOptions): Promise<void> {
  const { io, output } = context;
  if (!options.yes && !options.dryRun) assertCanConfirm(io);
  const files = await findFiles(context, references, {
    minIdLength: MIN_ID_LENGTH_TO_CHANGE,
    markers: true,
    needsScheme: true,
  });
  if (options.dryRun) {
    const lines = (): string[] => files.map((file) => `Would delete: ${printable(describeFile(file))}`);
    return output.result(files.map(fileJson), lines, () => files.map(shortName));
  }
  if (files.length > 0) await context.confirm(options.yes, files.map(describeFile), question(files));

  const deleted: StoredFile[] = [];
  for (let start = 0; start < files.length; start += BATCH_SIZE) {
    deleted.push(...(await removeBatch(context, files.slice(start, start + BATCH_SIZE))));
  }
  await output.result(deleted.map(fileJson), [], () => deleted.map(shortName));
}

function question(files: StoredFile[]): string {
  if (files.length === 1) return 'Delete this file?';
  const bytes = files.reduce((sum, { object }) => sum + object.size, 0);
  return `Delete these ${files.length} files (${formatSize(bytes)})?`;
}

/** The objects go first: one that stays is still found by its ID. */
async function removeBatch(context: Context, files: StoredFile[]): Promise<StoredFile[]> {
  const { io, output } = context;
  const store = await context.store();
  const gone = await deleteKeys(
    context,
    store,
    files.map(({ object }) => object.key),
  );
  const deleted = files.filter(({ object }) => gone.has(object.key));
  for (const file of deleted) output.done(`Deleted: ${describeFile(file)}`);
  const locations = deleted.flatMap(({ record }) => (record ? locationsOf(record) : []));
  const [failure] = (await store.deleteMany(locations, { signal: io.signal })).failed;
  if (failure) output.warn(`The files are deleted, but records of their IDs remain. ${failure.error.message}`);
  return deleted;
}

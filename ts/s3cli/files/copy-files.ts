import type { ObjectStore, PutResult } from '../../storage/index.js';
import { printable } from '../../text/index.js';
import { CliError, codeOf } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';
import type { Shared, SharingFlags, SharingPlan } from '../sharing/index.js';
import { deleteVersion } from './delete-version.js';
import { WIDTH } from './expand-reference.js';
import { MIN_ID_LENGTH_TO_CHANGE } from './id.js';
import { IdIndex } from './id-index.js';
import { type IdRecord, lastSegment } from './id-record.js';
import { type PlannedCopy, planCopies } from './plan-copies.js';
import { createdAt, type FileJson, fileJson, originalName, type StoredFile } from './stored-file.js';

export interface CopyFlags extends SharingFlags {
  force?: boolean;
}

type Copied = FileJson & Shared & { from: string };

interface Job extends PlannedCopy {
  store: ObjectStore;
  index: IdIndex;
  signal?: AbortSignal;
}

const MODES = {
  copy: { doing: 'Copying', done: 'Copied', minIdLength: 1, settle: recordCopy },
  move: { doing: 'Moving', done: 'Moved', minIdLength: MIN_ID_LENGTH_TO_CHANGE, settle: finishMove },
};

/** The work of `copy` and `move`. The bytes are copied as they are stored, so an encrypted file needs no key. */
export async function copyFiles(
  context: Context,
  mode: keyof typeof MODES,
  sources: string[],
  destination: string,
  flags: CopyFlags,
): Promise<void> {
  const { output } = context;
  const { signal } = context.io;
  const { doing, done, minIdLength, settle } = MODES[mode];
  const store = await context.store();
  const index = new IdIndex(store, signal);
  const planned = await planCopies(context, sources, destination, minIdLength);
  const { planSharing } = await import('../sharing/index.js');
  const sharing = await planSharing(context, planned.length > 0 ? flags : {});
  const progress = context.progress(doing, { unit: 'files' });
  progress.setTotal(planned.length);
  let count = 0;

  async function copyOne({ file: found, to }: PlannedCopy): Promise<Copied> {
    const file = { ...found, record: await index.whole(found.record) };
    const job = { file, to, store, index, signal };
    const from = file.object.key;
    let result: StoredFile = file;
    if (from === to && !flags.public && flags.expires === undefined) output.note(`Already there: ${to}`);
    else {
      const object = await writeCopy(job, sharing, flags.force || from === to);
      const record = await (from === to ? keepRecord : settle)(job, object.etag);
      result = { object: { ...object, lastModified: new Date() }, record };
    }
    progress.setProgress(++count);
    const shared = await sharing.confirm(to).catch((error: unknown) => {
      // The file has its new place all the same, and the result must say so.
      signal?.throwIfAborted();
      context.report(error);
    });
    return { ...fileJson(result), from, ...shared };
  }

  const copied = await context.each(planned, copyOne, WIDTH);
  progress.finish();
  const mark = output.colors('stdout').green('✓');
  const describe = ({ id, from, key, url, expiresAt }: Copied): string[] => [
    ...(from === key ? [] : [`${mark} ${done}: ${printable(from)} → ${printable(key)}${id ? ` (${id})` : ''}`]),
    ...(expiresAt ? [`Expires: ${expiresAt}`] : []),
    ...(url ? [url] : []),
  ];
  await output.result(
    copied,
    () => copied.flatMap(describe),
    () => copied.map(({ id, key }) => id ?? printable(key)),
  );
}

async function writeCopy(
  { store, file, to, signal }: Job,
  sharing: SharingPlan,
  overwrite: boolean,
): Promise<PutResult> {
  const exists = new CliError('FileExists', 'A file is already there', {
    details: { From: file.object.key, Key: to },
    help: 'Pass --force to replace it, or choose another key',
  });
  if (!overwrite && (await store.exists(to, { signal }))) throw exists;
  // A condition would pull a service's own copy through this machine, so it is set only where that happens anyway.
  const isGuarded = !overwrite && store.capabilities.conditionalWrites && !store.capabilities.copy;
  try {
    return await store.copy(file.object.key, to, {
      ...sharing.options,
      ifNoneMatch: isGuarded ? '*' : undefined,
      signal,
    });
  } catch (error) {
    throw isGuarded && codeOf(error) === 'PreconditionFailed' ? exists : error;
  }
}

/** A copy gets its ID as a push to that key would. The marker of a folder gets none. */
async function recordCopy(job: Job, etag: string): Promise<IdRecord | undefined> {
  if (job.to.endsWith('/')) return undefined;
  try {
    const record = { ...(await job.index.plan(nameAt(job), job.to)), etag, checksum: checksumOf(job) };
    await job.index.add(record);
    return record;
  } catch (error) {
    throw halfDone(job, error, 'The file is copied, but its ID could not be saved', 'Use the key');
  }
}

/** The source goes last, so that whichever step fails, the file is there and its ID finds it. */
async function finishMove(job: Job, etag: string): Promise<IdRecord | undefined> {
  const { store, index, file, to, signal } = job;
  const record = file.record && {
    id: file.record.id,
    key: to,
    name: nameAt(job),
    etag,
    createdAt: createdAt(file),
    checksum: checksumOf(job),
  };
  try {
    const replaced = await index.recordOf(to);
    if (replaced && replaced.id !== record?.id) await index.remove(replaced);
    if (file.record && record) await index.replace(file.record, record);
    if (await deleteVersion(store, file.object.key, file.object.etag, signal)) return record;
  } catch (error) {
    throw halfDone(
      job,
      error,
      'The file is copied, but still at its old key too',
      'Delete one of the two with "s3cli rm"',
    );
  }
  throw new CliError('ObjectChanged', 'The file is copied, but its old key was written to meanwhile and is kept', {
    details: { From: file.object.key, Key: to },
    help: 'Compare the two; to replace the copy with the newer file, move it again with --force',
  });
}

/** A file that is rewritten in place may get another ETag, on which its recorded name hangs. */
async function keepRecord({ index, file }: Job, etag: string): Promise<IdRecord | undefined> {
  if (file.record?.etag !== file.object.etag || etag === file.object.etag) return file.record;
  const record = { ...file.record, etag };
  await index.add(record);
  return record;
}

/** The bytes are the same, so a checksum that is kept in the record goes along. */
function checksumOf({ file: { record, object } }: Job): string | undefined {
  return record?.etag === object.etag ? record.checksum : undefined;
}

/** A file that only changes folders keeps the name that it was pushed under. */
function nameAt({ file, to }: Job): string {
  return lastSegment(to) === lastSegment(file.object.key) ? originalName(file) : lastSegment(to);
}

function halfDone({ file, to }: Job, error: unknown, message: string, help: string): CliError {
  const { code, details, message: cause } = explainError(error);
  return new CliError(code, message, {
    details: { From: file.object.key, Key: to, Cause: details.Cause ?? cause },
    help,
  });
}

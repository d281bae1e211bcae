import type { BucketAdmin, ObjectStore } from '../../storage/index.js';
import { printable } from '../../text/index.js';
import { CliError, codeOf, usageError } from '../cli-error.js';
import { assertCanConfirm } from '../confirm.js';
import type { Context } from '../context.js';
import { deleteKeys, listFiles, RESERVED_PREFIX } from '../files/index.js';
import { assertHasBuckets, withBucket } from './with-bucket.js';

interface Emptied {
  name: string;
  /** How many objects were deleted, the records of IDs among them. */
  deleted: number;
}

export async function listBuckets(context: Context): Promise<void> {
  const { io, output } = context;
  const { bucket, provider, path } = await context.settings();
  const current = bucket ?? (provider === 'local' && !path ? 'default' : undefined);
  // A store cannot be opened without a bucket, though listing asks nothing of it.
  const found = await withAdmin(context, current ?? 'default', (admin) => admin.list({ signal: io.signal }));
  const buckets = found.map(({ name, created }) => ({
    name,
    createdAt: created?.toISOString() ?? null,
    current: name === current,
  }));
  await output.result(
    buckets,
    buckets.map(
      (each) =>
        `${each.current ? '*' : ' '} ${each.createdAt?.slice(0, 10) ?? '-'.padEnd(10)}  ${printable(each.name)}`,
    ),
    buckets.map(({ name }) => printable(name)),
  );
  if (buckets.length === 0) output.note('No buckets.');
}

export async function createBuckets(context: Context, given: string[]): Promise<void> {
  const created = await context.each(namesOf(given), async (name) => {
    await withAdmin(context, name, (admin) => admin.create(name, { signal: context.io.signal })).catch(
      (error: unknown) => {
        if (codeOf(error) !== 'AlreadyExists') throw error;
        throw new CliError('AlreadyExists', 'A bucket of this name exists', {
          details: { Bucket: name },
          help: 'If "s3cli bucket list" does not show it, another account has the name: choose another',
        });
      },
    );
    context.output.done(`Created: ${name}`);
    return { name };
  });
  await context.output.result(
    created,
    [],
    created.map(({ name }) => name),
  );
}

export async function emptyBuckets(context: Context, given: string[], { yes }: { yes?: boolean }): Promise<void> {
  if (!yes) assertCanConfirm(context.io);
  const emptied = await context.each(namesOf(given), (name) =>
    withBucket(context, name, async (store): Promise<Emptied> => {
      const hasFiles = await holdsFiles(context, store);
      if (hasFiles)
        await context.confirm(yes, await prefixWarning(context), `Delete everything in the bucket ${name}?`);
      const deleted = await deleteAll(context, store, name, hasFiles ? '' : RESERVED_PREFIX);
      context.output.done(`Emptied: ${name}`);
      return { name, deleted };
    }),
  );
  await context.output.result(
    emptied,
    [],
    emptied.map(({ name }) => name),
  );
}

export async function removeBuckets(
  context: Context,
  given: string[],
  options: { yes?: boolean; force?: boolean },
): Promise<void> {
  const { io, output } = context;
  if (!options.yes) assertCanConfirm(io);

  async function remove(name: string, store: ObjectStore): Promise<Emptied> {
    const hasFiles = await holdsFiles(context, store);
    if (hasFiles && !options.force) throw notEmpty(name, 'Pass --force to delete everything in it as well');
    const warning = hasFiles ? await prefixWarning(context) : [];
    await context.confirm(options.yes, warning, `Remove the bucket ${name}${hasFiles ? ' and everything in it' : ''}?`);
    // Where no file was seen, only s3cli's own records go: a file that arrives meanwhile makes the removal fail.
    const deleted = await deleteAll(context, store, name, hasFiles ? '' : RESERVED_PREFIX);
    await store.buckets.remove(name, { signal: io.signal }).catch((error: unknown) => {
      if (codeOf(error) !== 'BucketNotEmpty') throw error;
      throw notEmpty(
        name,
        "It holds new files, or what s3cli does not delete: old versions, or on a disk, links. Remove those with the service's own tools",
      );
    });
    output.done(`Removed: ${name}`);
    return { name, deleted };
  }

  const removed = await context.each(namesOf(given), (name) =>
    withBucket(context, name, (store) => remove(name, store)),
  );
  await output.result(
    removed,
    [],
    removed.map(({ name }) => name),
  );
}

function withAdmin<Result>(
  context: Context,
  bucket: string,
  work: (admin: BucketAdmin) => Promise<Result>,
): Promise<Result> {
  const { store } = context.io;
  if (!store) return withBucket(context, bucket, ({ buckets }) => work(buckets));
  assertHasBuckets(store);
  return work(store.buckets);
}

function namesOf(given: string[]): string[] {
  const names = given.map((text) => text.replace(/^s3:\/\/|\/$/g, ''));
  const bad = names.findIndex((name) => !/^[a-z0-9]([\w.-]*[a-z0-9])?$/i.test(name));
  if (bad < 0) return [...new Set(names)];
  throw usageError(
    'This cannot name a bucket',
    'Use letters, digits, "." and "-", with a letter or digit at each end',
    { Bucket: given[bad] },
  );
}

/** With a prefix, `ls` has shown only a part of what is about to go. */
async function prefixWarning(context: Context): Promise<string[]> {
  const { prefix } = await context.settings();
  return prefix ? [`This includes the files outside the prefix ${prefix}, which "s3cli ls" does not show.`] : [];
}

async function holdsFiles(context: Context, store: ObjectStore): Promise<boolean> {
  for await (const _ of listFiles(store, '', context.io.signal)) return true;
  return false;
}

/** Holds one page at a time. The records of IDs go last, and stay if any file does. */
async function deleteAll(context: Context, store: ObjectStore, name: string, prefix: string): Promise<number> {
  const progress = context.progress(`Emptying ${name}`, { unit: 'files' });
  let deleted = 0;
  let kept = 0;
  try {
    for (const pass of new Set([prefix, RESERVED_PREFIX])) {
      for await (const { objects } of store.pages({ prefix: pass, signal: context.io.signal })) {
        const keys = objects.map(({ key }) => key).filter((key) => pass !== '' || !key.startsWith(RESERVED_PREFIX));
        const { size } = await deleteKeys(context, store, keys);
        deleted += size;
        kept += keys.length - size;
        progress.setProgress(deleted);
      }
      if (kept > 0) throw notEmpty(name, `${kept} of its objects could not be deleted; each is named above`);
    }
    return deleted;
  } finally {
    progress.finish();
  }
}

function notEmpty(name: string, help: string): CliError {
  return new CliError('BucketNotEmpty', 'The bucket is not empty', { details: { Bucket: name }, help });
}

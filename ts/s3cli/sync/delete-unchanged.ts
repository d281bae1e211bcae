import { randomUUID } from 'node:crypto';
import type { Context } from '../context.js';
import { deleteVersion } from '../files/index.js';
import { removeIds } from './delete-objects.js';
import type { FolderPair, FolderStep } from './folder-pair.js';
import { changedMeanwhile } from './sync-errors.js';
import { WIDTH } from './sync-options.js';

/*
 * Where a store lacks or ignores conditional deletes, an upload can land between the check and the delete. Its machine
 * would then see its file deleted and delete its own copy. So a sync leaves a notice while it deletes, and one that has
 * replaced objects trusts them only if it then finds no notice, and after that finds the objects still there.
 */
export const NOTICES = '.s3cli/v1/deleting/';
const NOTICE_LIFE_MS = 24 * 60 * 60 * 1000;

/** Deletes each object that is still the version that was listed, and gives the steps that were done. */
export async function deleteUnchanged(reporter: Context, pair: FolderPair, steps: FolderStep[]): Promise<FolderStep[]> {
  if (steps.length === 0) return [];
  const { store } = pair;
  const { signal } = reporter.io;
  const notice = NOTICES + randomUUID();
  await store.put(notice, '', { signal }).catch(() => {
    signal?.throwIfAborted();
    reporter.output.warn(`${NOTICES} cannot be written, so other machines are not told that this sync is deleting.`);
  });
  const remove = async (step: FolderStep): Promise<FolderStep> => {
    if (!(await deleteVersion(store, step.key, step.remote?.etag, signal))) throw changedMeanwhile(step.path);
    return step;
  };
  const done = await reporter.each(steps, remove, WIDTH).finally(() => store.delete(notice).catch(() => {}));
  const keys = done.map(({ key }) => key);
  await removeIds(reporter, pair, keys);
  return done;
}

/** Clears the doubt on replaced objects that no other sync's delete can hit any more. One that keeps it is sent again if it goes. */
export async function confirmOverwrites(reporter: Context, pair: FolderPair, steps: FolderStep[]): Promise<void> {
  if (steps.length === 0 || (await someoneDeletes(pair))) return;
  const confirm = async ({ id, key }: FolderStep): Promise<void> => {
    const record = pair.state.files.get(id);
    const current = await pair.store.head(key, { signal: reporter.io.signal }).catch(() => undefined);
    if (record && current) record.doubt = undefined;
  };
  await reporter.each(steps, confirm, WIDTH);
}

async function someoneDeletes({ store, context }: FolderPair): Promise<boolean> {
  const { signal } = context.io;
  try {
    for await (const { key, lastModified } of store.iterate({ prefix: NOTICES, signal })) {
      if (lastModified.getTime() > Date.now() - NOTICE_LIFE_MS) return true;
      await store.delete(key, { signal });
    }
    return false;
  } catch {
    return true;
  }
}

import type { Context } from '../context.js';
import { IdIndex, idForChosenKey, idInKey } from '../files/index.js';
import type { Side } from './open-side.js';
import { WIDTH } from './sync-options.js';

/** Up to here, asking for each key's ID takes fewer requests than listing a large index might. */
const FEW_KEYS = 20;

/** Deletes the steps' objects in batches, reports those that fail, and gives the rest. */
export async function deleteObjects<Step extends { key: string }>(
  reporter: Context,
  side: Side,
  steps: Step[],
): Promise<Step[]> {
  if (steps.length === 0) return [];
  const keys = steps.map(({ key }) => key);
  const { deleted, failed } = await side.store.deleteMany(keys, { signal: reporter.io.signal });
  for (const { error } of failed) reporter.report(error);
  await removeIds(reporter, side, deleted);
  const gone = new Set(deleted);
  return steps.filter(({ key }) => gone.has(key));
}

/** An ID that is left behind names nothing, so a failure here, as with keys that may not read the index, is a warning. */
export async function removeIds(reporter: Context, { store }: Side, keys: string[]): Promise<void> {
  const index = new IdIndex(store, reporter.io.signal);
  let failed = false;
  const fail = (): [] => {
    reporter.io.signal?.throwIfAborted();
    failed = true;
    return [];
  };
  const remove = async (key: string): Promise<void> => {
    const record = await index.recordOf(key);
    if (record) await index.remove(record);
  };
  const candidates = keys.length <= FEW_KEYS ? keys : await withIds(index, keys).catch(fail);
  await reporter.each(candidates, (key) => remove(key).catch(fail), WIDTH);
  if (failed) reporter.output.warn('The IDs of deleted files could not all be removed from .s3cli/.');
}

async function withIds(index: IdIndex, keys: string[]): Promise<string[]> {
  const ids = new Set<string | undefined>();
  for await (const { id } of index.entries('')) ids.add(id);
  return keys.filter((key) => ids.has(idInKey(key)) || ids.has(idForChosenKey(key)));
}

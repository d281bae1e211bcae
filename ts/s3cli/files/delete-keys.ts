import type { ObjectStore } from '../../storage/index.js';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { explainError } from '../explain-error.js';

/** Deletes in batches, reports each key that the store kept, and resolves to the others. */
export async function deleteKeys(context: Context, store: ObjectStore, keys: string[]): Promise<Set<string>> {
  const { deleted, failed } = await store.deleteMany(keys, { signal: context.io.signal });
  for (const { key, error } of failed) {
    const { code, details, help } = explainError(error);
    context.report(new CliError(code, 'Not deleted', { details: { Key: key, ...details }, help }));
  }
  return new Set(deleted);
}

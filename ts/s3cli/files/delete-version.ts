import type { ObjectStore } from '../../storage/index.js';
import { codeOf, unlessMissing } from '../cli-error.js';

/**
 * Deletes the object unless another writer has replaced the one with `etag`, and tells whether it is gone. The look
 * beforehand is all that guards a store without conditional deletes, or an unknown endpoint that ignores the condition.
 * Ctrl+C does not cancel the delete itself, so its outcome is always known.
 */
export async function deleteVersion(
  store: ObjectStore,
  key: string,
  etag: string | undefined,
  signal?: AbortSignal,
): Promise<boolean> {
  const current = await unlessMissing(store.head(key, { signal }));
  if (!current) return true;
  if (current.etag !== etag) return false;
  try {
    await store.delete(key, { ifMatch: etag });
  } catch (error) {
    if (codeOf(error) === 'PreconditionFailed') return false;
    if (codeOf(error) !== 'Unsupported') throw error;
    await store.delete(key);
  }
  return true;
}

import { attributesOf, checkOptions } from './check-options.js';
import { checkWriteConditions, hasConditions } from './conditions.js';
import { asksForChange, keepOfCopy } from './keep-options.js';
import type { ObjectStore } from './object-store.js';
import type { CopyOptions, Provider, ProviderCopyResult } from './provider.js';
import type { StorageError } from './storage-error.js';

/** One end of a copy. */
interface Place {
  store: ObjectStore;
  provider: Provider;
  key: string;
}

/** Leaves the work to the target's provider where that can do it, and otherwise streams the object. */
export async function copyBetween(
  from: Place,
  { store, provider, key }: Place,
  { ifMatch, ifNoneMatch, ...asked }: CopyOptions,
): Promise<ProviderCopyResult> {
  const { replace, signal } = asked;
  const conditions = { ...(ifMatch && { ifMatch }), ...(ifNoneMatch && { ifNoneMatch }) };
  const isSameStore = from.store === store;
  if (isSameStore && from.key === key && !asksForChange(asked)) {
    const { size, etag } = await provider.head(key, { signal });
    checkWriteConditions(key, etag, conditions);
    return { key, size, etag };
  }
  // Many services accept conditions on a copy and ignore them, so a conditional copy is a conditional put.
  if (store.capabilities.copy && !hasConditions(conditions)) {
    const copying = isSameStore
      ? provider.copy?.(from.key, key, asked)
      : provider.copyFrom?.(from.provider, from.key, key, asked);
    if (copying) return copying;
  }
  const source = await from.store.get(from.key, { signal });
  try {
    const attributes = replace ?? attributesOf(source);
    // What another store holds may be beyond this one, and is then refused like any option.
    if (!isSameStore) checkOptions('attributes', attributes, store);
    const copying =
      store.capabilities.copy && provider.copyLarge?.(from.provider, source, key, { ...asked, ...conditions });
    if (copying) return (await Promise.all([copying, source.cancel()]))[0];
    const keep = keepOfCopy(source, asked, store.capabilities);
    const result = await provider.put(key, source, {
      ...attributes,
      ...keep,
      ...conditions,
      size: source.size,
      signal,
    });
    return { ...result, sourceEtag: source.etag || undefined };
  } finally {
    await source.cancel();
  }
}

/** The second half of a move. With `conditionalDeletes`, it deletes only the version that was copied. */
export async function deleteMoved(
  store: ObjectStore,
  key: string,
  copiedEtag: string | undefined,
  signal: AbortSignal | undefined,
): Promise<void> {
  const ifMatch = store.capabilities.conditionalDeletes ? copiedEtag : undefined;
  await store
    .delete(key, { ifMatch, signal })
    .catch(async (error: StorageError) => {
      if (error.code !== 'Unsupported' || ifMatch === undefined) throw error;
      // An endpoint without a preset is only assumed to take the condition.
      if ((await store.head(key, { signal })).etag === ifMatch) await store.delete(key, { signal });
    })
    .catch((error: StorageError) => {
      // A replacement or a delete counts as made after the move. These codes would claim that nothing was changed.
      if (error.code !== 'PreconditionFailed' && error.code !== 'NotFound') throw error;
    });
}

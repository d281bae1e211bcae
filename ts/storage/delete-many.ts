import { forEachLimited } from './for-each-limited.js';
import { checkKey } from './keys.js';
import type { ObjectStore } from './object-store.js';
import type { CallOptions, DeleteFailure, Provider } from './provider.js';
import { StorageError, toStorageError } from './storage-error.js';

const BATCH_SIZE = 1000;
const PARALLEL_DELETES = 16;

/** Every distinct key is in exactly one of the two lists, in the order given. A missing key counts as deleted. */
export interface DeleteManyResult {
  deleted: string[];
  failed: DeleteFailure[];
}

/** In the provider's batches where it has them, and otherwise key by key. Only an abort stops it. */
export async function deleteMany(
  store: ObjectStore,
  provider: Provider,
  keys: Iterable<string>,
  options: CallOptions,
): Promise<DeleteManyResult> {
  if (typeof keys === 'string' || typeof keys?.[Symbol.iterator] !== 'function') {
    throw new StorageError('InvalidArgument', 'deleteMany takes a list of keys. For one key, use delete.');
  }
  const distinct = [...new Set(keys)];
  const errors = new Map<string, StorageError>();
  const fail = (key: string, error: unknown): void => {
    options.signal?.throwIfAborted();
    errors.set(key, toStorageError(error, { action: 'delete', key }));
  };
  for (const key of distinct) {
    try {
      checkKey(key);
    } catch (error) {
      errors.set(key, error as StorageError);
    }
  }

  const valid = distinct.filter((key) => !errors.has(key));
  if (store.capabilities.deleteMany && provider.deleteMany) {
    for (let start = 0; start < valid.length; start += BATCH_SIZE) {
      const batch = valid.slice(start, start + BATCH_SIZE);
      try {
        for (const { key, error } of await provider.deleteMany(batch, options)) fail(key, error);
      } catch (error) {
        for (const key of batch) fail(key, error);
      }
    }
  } else {
    await forEachLimited(valid, PARALLEL_DELETES, (key) =>
      store.delete(key, options).catch((error) => fail(key, error)),
    );
  }

  const result: DeleteManyResult = { deleted: [], failed: [] };
  for (const key of distinct) {
    const error = errors.get(key);
    if (error) result.failed.push({ key, error });
    else result.deleted.push(key);
  }
  return result;
}

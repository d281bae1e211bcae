import { StorageError } from '../../storage/index.js';
import type { Place } from './write-strictly.js';

/**
 * Whether two places of different connections are one object, which a move would copy onto itself and then delete.
 * Addresses cannot tell, as hosts and folders have aliases. So when both hold the same bytes, a marker is written beside
 * one and looked for beside the other.
 */
export async function isSameObject(from: Place, to: Place): Promise<boolean> {
  if (nameOf(from.key) !== nameOf(to.key)) return false;
  const target = await to.store.head(to.key).catch((error: unknown) => {
    if (error instanceof StorageError && error.code === 'NotFound') return undefined;
    throw error;
  });
  if (!target) return false;
  const source = await from.store.head(from.key);
  if (source.size !== target.size || source.etag !== target.etag) return false;
  const marker = `.tstest-kit-probe-${crypto.randomUUID()}`;
  const beside = (key: string): string => key.slice(0, key.lastIndexOf('/') + 1) + marker;
  await to.store.put(beside(to.key), '');
  try {
    return await from.store.exists(beside(from.key));
  } finally {
    await to.store.delete(beside(to.key));
  }
}

function nameOf(key: string): string {
  return key.slice(key.lastIndexOf('/') + 1);
}

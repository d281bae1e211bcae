import { randomBytes } from 'node:crypto';
import type { ObjectStore } from '../../storage/index.js';
import { codeOf } from '../cli-error.js';
import { SALT_BYTES } from './keyring.js';

const KEY = '.s3cli/v1/salt';

/**
 * The scrypt salt that all who write to a store share, so that a reader derives one key however many runs and
 * machines wrote the files. Every file carries its salt too, so where this object is lost, raced for or cannot be
 * written, the only cost is one more derivation for a reader. That is why no failure here is an error.
 */
export async function sharedSalt(store: ObjectStore, signal?: AbortSignal): Promise<Buffer> {
  const fresh = randomBytes(SALT_BYTES);
  const read = async (): Promise<Buffer> => {
    const object = await store.get(KEY, { signal });
    if (object.size === SALT_BYTES) return Buffer.from(await object.bytes());
    await object.cancel();
    await store.put(KEY, fresh, { signal });
    return fresh;
  };
  const create = async (error: unknown): Promise<Buffer> => {
    if (codeOf(error) !== 'NotFound') throw error;
    const ifNoneMatch = store.capabilities.conditionalWrites ? '*' : undefined;
    return store.put(KEY, fresh, { ifNoneMatch, signal }).then(() => fresh, read);
  };
  return read()
    .catch(create)
    .catch(() => fresh);
}

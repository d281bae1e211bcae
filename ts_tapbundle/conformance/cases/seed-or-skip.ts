import { StorageError } from '../../../ts/storage/index.js';
import { NotApplicable } from '../case.js';
import { show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';

/** As `store.seed`, for keys that a provider may refuse. The case is then skipped. */
export async function seedOrSkip(store: Sandbox, keys: string[]): Promise<void> {
  for (const key of keys) {
    await store.put(key, key).catch((error: unknown) => {
      const refused = error instanceof StorageError && error.code === 'InvalidKey';
      throw refused ? new NotApplicable(`refuses ${show(key)} with InvalidKey`) : error;
    });
  }
}

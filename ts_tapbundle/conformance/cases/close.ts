import type { ObjectStore } from '../../../ts/storage/index.js';
import { MIB, noise } from '../bodies.js';
import type { Case, CaseContext } from '../case.js';
import { Difference, fails, same, sameBytes, show } from '../checks.js';
import { reopenerOf } from './surroundings.js';

/** Works on two further stores, as the suite's own must stay open. `key` is the only one to write. */
function closeCase(
  id: string,
  rule: string,
  run: (closing: ObjectStore, other: ObjectStore, key: string) => Promise<void>,
): Case {
  return {
    id,
    rule,
    async run(store, context: CaseContext) {
      const reopen = reopenerOf(context);
      const key = `${store.prefix}a`;
      const [closing, other] = [await reopen(), await reopen()];
      try {
        await run(closing, other, key);
      } finally {
        await Promise.allSettled([closing.close(), other.delete(key).finally(() => other.close())]);
      }
    },
  };
}

function succeeds<T>(what: string, call: Promise<T>): Promise<T> {
  return call.catch((error: unknown) => {
    throw new Difference(what, 'success', show(error), error);
  });
}

export const close: Case[] = [
  closeCase(
    'ends-the-store',
    'Closing succeeds, also on a store that was never used, and later calls are Closed.',
    async (closing, _, key) => {
      await succeeds('the close', closing.close());
      await fails('a head afterwards', closing.head(key), 'Closed');
    },
  ),
  closeCase('keeps-objects', 'Closing a store deletes nothing that another can open.', async (closing, other, key) => {
    await closing.put(key, 'kept');
    await succeeds('the close', closing.close());
    same('exists in another store', await other.exists(key), true);
  }),
  closeCase(
    'spares-other-stores',
    'Closing a store does not close another on the same service.',
    async (closing, other, key) => {
      await other.put(key, 'one');
      await succeeds('the close', closing.close());
      await succeeds('a put in the other store', other.put(key, 'two'));
    },
  ),
  closeCase(
    'open-download',
    'Closing does not wait for an unread download, which then gives all its bytes or an error.',
    async (closing, _, key) => {
      const bytes = noise(MIB);
      await closing.put(key, bytes);
      const object = await closing.get(key);
      await succeeds('the close', closing.close());
      sameBytes('the download', await object.bytes().catch(() => bytes), bytes);
    },
  ),
];

import { randomBytes } from 'node:crypto';
import type { BucketAdmin, ObjectStore } from '../../../ts/storage/index.js';
import type { Case, CaseContext } from '../case.js';
import { fails, honouredOrRefused, same } from '../checks.js';
import { adminOf, reopenerOf } from './surroundings.js';

/** Two bucket names that nobody else uses, in name order. */
interface Scratch {
  admin: BucketAdmin;
  names: [string, string];
  /** Those of the names that are listed. */
  listed(): Promise<string[]>;
  /** Creates the bucket and opens it. Only the key `a` may be written. */
  open(name: string): Promise<ObjectStore>;
}

async function withScratch(context: CaseContext, run: (scratch: Scratch) => Promise<void>): Promise<void> {
  const admin = adminOf(context);
  const stem = `tstest-conformance-${randomBytes(6).toString('hex')}`;
  const names: Scratch['names'] = [`${stem}-a`, `${stem}-b`];
  const stores: ObjectStore[] = [];
  try {
    await run({
      admin,
      names,
      listed: async () => (await admin.list()).map(({ name }) => name).filter((name) => name.startsWith(stem)),
      async open(name) {
        const reopen = reopenerOf(context);
        await admin.create(name);
        const store = await reopen(name);
        stores.push(store);
        return store;
      },
    });
  } finally {
    await Promise.allSettled(stores.map((store) => store.delete('a').finally(() => store.close())));
    await Promise.allSettled(names.map((name) => admin.remove(name)));
  }
}

function bucketCase(id: string, rule: string, run: (scratch: Scratch) => Promise<void>): Case {
  return { id, rule, needs: ['buckets'], run: (_, context) => withScratch(context, run) };
}

export const buckets: Case[] = [
  {
    id: 'changes-declared',
    rule: 'A bucket can be created and removed where buckets is declared, and both are refused elsewhere.',
    run: (store, context) =>
      withScratch(context, async ({ admin, names: [name] }) => {
        await honouredOrRefused(store, 'buckets', () => admin.create(name));
        await honouredOrRefused(store, 'buckets', () => admin.remove(name));
      }),
  },
  bucketCase(
    'listed',
    'A bucket is listed from its creation to its removal.',
    async ({ admin, names: [name], listed }) => {
      same('the buckets before the creation', await listed(), []);
      await admin.create(name);
      same('the buckets after the creation', await listed(), [name]);
      await admin.remove(name);
      same('the buckets after the removal', await listed(), []);
    },
  ),
  bucketCase(
    'order',
    'Buckets are listed by name, not by the time of their creation.',
    async ({ admin, names, listed }) => {
      for (const order of [names, names.toReversed()]) {
        for (const name of order) await admin.create(name);
        same('the buckets', await listed(), names);
        for (const name of order) await admin.remove(name);
      }
    },
  ),
  bucketCase(
    'taken',
    'Creating a bucket again is AlreadyExists or succeeds, and its objects stay.',
    async ({ admin, names: [name], open }) => {
      const store = await open(name);
      await store.put('a', 'kept');
      const again = admin.create(name);
      await again.catch(() => fails('the second creation', again, 'AlreadyExists'));
      same('exists afterwards', await store.exists('a'), true);
    },
  ),
  bucketCase('remove-missing', 'Removing a missing bucket is NoSuchBucket.', ({ admin, names: [name] }) =>
    fails('the removal', admin.remove(name), 'NoSuchBucket'),
  ),
  bucketCase(
    'remove-not-empty',
    'A bucket that holds an object is BucketNotEmpty, and can be removed once that is deleted.',
    async ({ admin, names: [name], open }) => {
      const store = await open(name);
      await store.put('a', '');
      await fails('the removal', admin.remove(name), 'BucketNotEmpty');
      same('exists afterwards', await store.exists('a'), true);
      await store.delete('a');
      await admin.remove(name);
    },
  ),
  bucketCase('apart', 'The same key in two buckets names two objects.', async ({ names, open }) => {
    const [one, two] = [await open(names[0]), await open(names[1])];
    await one.put('a', 'one');
    await two.put('a', 'two');
    same('the text in the first bucket', await (await one.get('a')).text(), 'one');
  }),
  bucketCase(
    'missing',
    'A missing bucket is NoSuchBucket, never a missing key or an empty listing.',
    async ({ admin, names: [name], open }) => {
      const store = await open(name);
      await admin.remove(name);
      await fails('exists', store.exists('a'), 'NoSuchBucket');
      await fails('a get', store.get('a'), 'NoSuchBucket');
      await fails('a listing', store.list(), 'NoSuchBucket');
    },
  ),
];

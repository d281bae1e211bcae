import { numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, fails, honouredOrRefused, same } from '../checks.js';
import { seedOrSkip } from './seed-or-skip.js';

export const deletion: Case[] = [
  {
    id: 'gone',
    rule: 'A deleted object is gone from get, head and list at once.',
    async run(store) {
      await store.seed(['a']);
      await contains(store, { a: 'a' });
      await store.delete('a');
      await fails('a get afterwards', store.get('a'), 'NotFound');
      await fails('a head afterwards', store.head('a'), 'NotFound');
      await contains(store, {});
    },
  },
  {
    id: 'missing',
    rule: 'Deleting a missing key succeeds.',
    async run(store) {
      await store.seed(['a', 'file']);
      for (const key of ['a', 'a', 'never', 'no/such/folder', 'file/below']) await store.delete(key);
      await contains(store, { file: 'file' });
    },
  },
  {
    id: 'conditions-declared',
    rule: 'A delete with ifMatch takes that etag and no other where conditionalDeletes is declared, and is refused elsewhere.',
    async run(store) {
      const old = await store.put('a', 'old');
      const { etag } = await store.put('a', 'newer');
      await honouredOrRefused(store, 'conditionalDeletes', async () => {
        await store.delete('never', { ifMatch: etag });
        await fails('a delete with an old etag', store.delete('a', { ifMatch: old.etag }), 'PreconditionFailed');
        await contains(store, { a: 'newer' });
        await store.delete('a', { ifMatch: etag });
        await store.delete('a', { ifMatch: etag });
      });
      await contains(store, store.capabilities.conditionalDeletes ? {} : { a: 'newer' });
    },
  },
  {
    id: 'only-that-key',
    rule: 'A delete spares keys that merely start or end the same way.',
    async run(store) {
      await store.seed(['a', 'ab', 'a.txt', 'b/a']);
      await store.delete('a');
      await contains(store, { ab: 'ab', 'a.txt': 'a.txt', 'b/a': 'b/a' });
    },
  },
  {
    id: 'folder',
    rule: "Deleting a folder's name deletes nothing below it.",
    async run(store) {
      await store.seed(['folder/a']);
      await store.delete('folder');
      await contains(store, { 'folder/a': 'folder/a' });
    },
  },
  {
    id: 'last-in-folder',
    rule: "Once a folder's last object is deleted, its name is free to be a key.",
    async run(store) {
      await store.seed(['a/b/c']);
      await store.delete('a/b/c');
      await store.put('a', 'now an object');
      await contains(store, { a: 'now an object' });
    },
  },
  {
    id: 'forgets-attributes',
    rule: 'An object written after a delete inherits no metadata.',
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'x', { metadata: { owner: 'me' } });
      await store.delete('a');
      await store.put('a', 'x');
      same('the metadata', { ...(await store.head('a')).metadata }, {});
    },
  },
  {
    id: 'race-with-puts',
    rule: 'Deletes that empty a folder do not disturb puts into it.',
    runsLast: true,
    async run(store) {
      for (const folder of numberedKeys(8, 'folder')) {
        await store.seed([`${folder}/old`]);
        await Promise.all([store.delete(`${folder}/old`), store.put(`${folder}/new`, 'x')]);
        same('the keys', await store.keys({ prefix: folder }), [`${folder}/new`]);
      }
    },
  },
  {
    id: 'many',
    rule: 'deleteMany deletes the keys it is given and no others.',
    async run(store) {
      await store.seed(['a', 'ab', 'b/c', 'd']);
      same('the result', await store.deleteMany(['a', 'b/c', 'd']), { deleted: ['a', 'b/c', 'd'], failed: [] });
      await contains(store, { ab: 'ab' });
    },
  },
  {
    id: 'many-missing',
    rule: 'deleteMany counts a missing key as deleted, and goes on.',
    async run(store) {
      await store.seed(['b']);
      same('the result', await store.deleteMany(['a', 'b', 'c']), { deleted: ['a', 'b', 'c'], failed: [] });
      await contains(store, {});
    },
  },
  {
    id: 'many-special-keys',
    rule: 'deleteMany takes keys that need escaping in XML or a URL.',
    async run(store) {
      const keys = ['a&b', 'a&amp;c', "it's", 'a+b c', '%41', 'ü'];
      await store.seed([...keys, 'a&c', 'A']);
      same('the result', await store.deleteMany(keys), { deleted: keys, failed: [] });
      await contains(store, { 'a&c': 'a&c', A: 'A' });
    },
  },
  {
    id: 'many-over-1000',
    rule: 'deleteMany takes more keys than fit in one batch.',
    async run(store) {
      const keys = numberedKeys(1002);
      await store.seed([0, 500, 999, 1000, 1001].map((index) => keys[index]));
      same('the failures', (await store.deleteMany(keys)).failed.slice(0, 3), []);
      await contains(store, {});
    },
  },
  {
    id: 'no-wildcards',
    rule: 'No character of a deleted key is a wildcard.',
    async run(store) {
      const patterns = ['a_', 'a%', 'a[b]', 'a*', 'a?'];
      await seedOrSkip(store, ['ab', ...patterns]);
      for (const key of patterns) await store.delete(key);
      await contains(store, { ab: 'ab' });
    },
  },
  {
    id: 'spares-look-alikes',
    rule: "A delete spares keys that look like the deleted object's side files.",
    async run(store) {
      const others = ['a.meta', 'a.meta.json', 'a.attrs', 'a.tmp', 'a$'];
      await seedOrSkip(store, ['a', ...others]);
      await store.delete('a');
      same('the keys left', await store.keys(), others.toSorted());
    },
  },
  {
    id: 'many-outer-spaces',
    rule: 'deleteMany does not trim its keys.',
    async run(store) {
      await seedOrSkip(store, ['a', 'a ']);
      await store.deleteMany(['a ']);
      same('the keys left', await store.keys(), ['a']);
    },
  },
  {
    id: 'many-folder',
    rule: "deleteMany of a folder's name deletes nothing below it.",
    async run(store) {
      await store.seed(['folder/a']);
      same('the result', await store.deleteMany(['folder']), { deleted: ['folder'], failed: [] });
      await contains(store, { 'folder/a': 'folder/a' });
    },
  },
  {
    id: 'many-forgets-attributes',
    rule: 'An object written after a deleteMany inherits no metadata.',
    needs: ['metadata'],
    async run(store) {
      await store.put('a', 'x', { metadata: { owner: 'me' } });
      await store.deleteMany(['a']);
      await store.put('a', 'x');
      same('the metadata', { ...(await store.head('a')).metadata }, {});
    },
  },
];

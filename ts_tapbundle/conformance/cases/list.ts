import { type ListOptions, StorageError } from '../../../ts/storage/index.js';
import { numberedKeys } from '../bodies.js';
import { type Case, NotApplicable } from '../case.js';
import { holds, honouredOrRefused, same, show } from '../checks.js';
import { listCase, listing } from './list-case.js';
import { paging } from './list-paging.js';

const SIX = numberedKeys(6);
const OVER_A_PAGE = numberedKeys(1003);
const AROUND_SLASH = ['a-b', 'a.b', 'a/b', 'a/c/d', 'a0'];

export const list: Case[] = [
  listCase('no-match', 'A prefix that matches nothing gives an empty listing.', ['a'], [{ prefix: 'no/such/' }, []]),
  listCase(
    'recursive',
    'Without a delimiter, a listing holds keys at every depth and no folders.',
    ['z', 'a/b/c/d', 'a/e'],
    [{}, ['a/b/c/d', 'a/e', 'z']],
  ),
  listCase('dot-files', 'Keys that start with a dot are listed.', ['.a', '.b/c', 'd/.e'], [{}, ['.a', '.b/c', 'd/.e']]),
  listCase(
    'prefix',
    'A prefix is plain text: it may end inside a name, or be a whole key.',
    ['log', 'logs/a', 'logs/b', 'logs2', 'my/log'],
    [{ prefix: 'log' }, ['log', 'logs/a', 'logs/b', 'logs2']],
    [{ prefix: 'logs/' }, ['logs/a', 'logs/b']],
    [{ prefix: 'logs/a' }, ['logs/a']],
    [{ prefix: 'log/' }, []],
    [{ prefix: 'LOGS/' }, []],
  ),
  listCase(
    'prefix-literal',
    'No character of a prefix is a wildcard or an escape.',
    ['a.c', 'abc', 'a_d', 'a%e', 'a+f', 'a g', 'a[b]'],
    [{ prefix: 'a.' }, ['a.c']],
    [{ prefix: 'a_' }, ['a_d']],
    [{ prefix: 'a%' }, ['a%e']],
    [{ prefix: 'a+' }, ['a+f']],
    [{ prefix: 'a[' }, ['a[b]']],
  ),
  listCase(
    'order',
    'Keys are listed by their bytes, not by locale, number or time of writing.',
    ['a', '9', 'Z', '10', '_', 'B'],
    [{}, ['10', '9', 'B', 'Z', '_', 'a']],
  ),
  listCase(
    'order-across-folders',
    'A slash sorts as the byte it is, so a folder falls between its neighbours.',
    AROUND_SLASH.toReversed(),
    [{}, AROUND_SLASH],
  ),
  listCase(
    'order-utf8',
    'The order is that of UTF-8 bytes, which differs from that of JavaScript strings.',
    ['🙂', '\uff5e', 'ß', 'z'],
    [{}, ['z', 'ß', '\uff5e', '🙂']],
  ),
  {
    id: 'entries',
    rule: 'A listed object has the size and etag that a head gives, and its time to the second.',
    async run(store) {
      await store.put('a', 'an earlier version');
      await store.keys();
      await store.put('a', 'größe');
      const { size, etag, lastModified } = await store.head('a');
      const objects = (await store.pages()).flatMap((page) => page.objects);
      same(
        'the entries',
        objects.map((object) => ({ key: object.key, size: object.size, etag: object.etag })),
        [{ key: 'a', size, etag }],
      );
      const listed = objects[0].lastModified;
      const close = listed instanceof Date && Math.abs(listed.getTime() - lastModified.getTime()) <= 1000;
      holds('lastModified', listed, `a Date within a second of ${show(lastModified)}`, close);
    },
  },
  listCase(
    'pages',
    'Pages keep to the limit and together hold each key once, whether or not the last one is full.',
    SIX,
    ...[1, 3, 4, 6, 7].map((limit): [ListOptions, string[]] => [{ limit }, SIX]),
  ),
  listCase(
    'pages-special-keys',
    'A page may end on any key, inside a folder or with characters that need escaping.',
    ['a b', 'a%2F', 'a&b', 'a+b', 'a/b', 'a/c', 'aß', 'b'],
    [{ limit: 1, prefix: 'a' }, ['a b', 'a%2F', 'a&b', 'a+b', 'a/b', 'a/c', 'aß']],
  ),
  listCase('over-1000', 'A listing of more than 1,000 keys is complete.', OVER_A_PAGE, [{}, OVER_A_PAGE]),
  {
    id: 'delete-between-pages',
    rule: 'Deleting the keys of one page does not make the next skip any.',
    async run(store) {
      await store.seed(SIX);
      const { objects, cursor } = await store.list({ limit: 2 });
      const seen = objects.map(({ key }) => key);
      for (const key of seen.filter((each) => SIX.includes(each))) await store.delete(key);
      same('the keys of all pages', [...seen, ...(cursor ? await store.keys({ limit: 2, cursor }) : [])], SIX);
    },
  },
  {
    id: 'put-between-pages',
    rule: 'Writing an earlier key between two pages does not make the next repeat any.',
    async run(store) {
      await store.seed(SIX);
      const { objects, cursor } = await store.list({ limit: 2 });
      await store.put('a', 'x');
      const seen = [...objects.map(({ key }) => key), ...(cursor ? await store.keys({ limit: 2, cursor }) : [])];
      same(
        'the keys that existed throughout',
        seen.filter((key) => key !== 'a'),
        SIX,
      );
    },
  },
  listCase(
    'start-after',
    'startAfter leaves out that key and all before it, whether or not it exists.',
    ['a', 'b/a', 'b/c', 'd'],
    [{ startAfter: 'b/a' }, ['b/c', 'd']],
    [{ startAfter: 'b/b' }, ['b/c', 'd']],
    [{ startAfter: 'a', limit: 1 }, ['b/a', 'b/c', 'd']],
    [{ startAfter: 'd' }, []],
  ),
  {
    id: 'delimiter-declared',
    rule: 'A delimiter rolls keys up into prefixes where delimiter is declared, and is refused elsewhere.',
    async run(store) {
      await store.seed(['a/1', 'a/2', 'b', 'c/d/e']);
      await honouredOrRefused(store, 'delimiter', async () =>
        same('the listing', await listing(store, { delimiter: '/' }), { keys: ['b'], prefixes: ['a/', 'c/'] }),
      );
    },
  },
  listCase(
    'delimiter-prefix',
    'The delimiter is looked for after the prefix, and prefixes are given in full.',
    ['a/b', 'a/c/d', 'a/c/e/f', 'ab'],
    [{ prefix: 'a/', delimiter: '/' }, ['a/b'], ['a/c/']],
    [{ prefix: 'a', delimiter: '/' }, ['ab'], ['a/']],
  ),
  listCase(
    'delimiter-other',
    'Any text can be the delimiter.',
    ['a--1', 'a--2', 'b-c', 'd/e'],
    [{ delimiter: '-' }, ['d/e'], ['a-', 'b-']],
    [{ delimiter: '--' }, ['b-c', 'd/e'], ['a--']],
  ),
  listCase(
    'delimiter-pages',
    'A prefix counts once towards the limit and appears on one page only.',
    ['a/1', 'a/2', 'a/3', 'b', 'c/1', 'c/2', 'd'],
    [{ delimiter: '/', limit: 1 }, ['b', 'd'], ['a/', 'c/']],
    [{ delimiter: '/', limit: 3 }, ['b', 'd'], ['a/', 'c/']],
  ),
  {
    id: 'delimiter-emptied',
    rule: 'A prefix is no longer listed once its last object is deleted.',
    needs: ['delimiter'],
    async run(store) {
      await store.seed(['a/b/c', 'b/c', 'd']);
      await store.delete('a/b/c');
      await store.delete('b/c');
      same('the listing', await listing(store, { delimiter: '/' }), { keys: ['d'], prefixes: [] });
    },
  },
  {
    id: 'buckets-declared',
    rule: 'Buckets are listed in name order where buckets is declared, and the call is refused elsewhere.',
    async run(store) {
      await honouredOrRefused(store, 'buckets', async () => {
        const buckets = await store.buckets().catch((error: unknown) => {
          const denied = error instanceof StorageError && error.code === 'AccessDenied';
          throw denied ? new NotApplicable('these credentials may not list buckets') : error;
        });
        const names = buckets.map(({ name }) => name);
        same('the bucket names', names, [...new Set(names)].sort());
      });
    },
  },
  ...paging,
];

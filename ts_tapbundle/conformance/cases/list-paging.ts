import { numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { same } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { listCase } from './list-case.js';

const FOUR = numberedKeys(4);

/** The keys of a first page, and the way to those of the later ones. */
async function begin(store: Sandbox, prefix: string): Promise<{ first: string[]; rest: () => Promise<string[]> }> {
  const { objects, cursor } = await store.list({ prefix, limit: 2 });
  return {
    first: objects.map(({ key }) => key),
    rest: async () => (cursor ? store.keys({ prefix, limit: 2, cursor }) : []),
  };
}

/** The part of the `list` group about the corners of prefixes, cursors and delimiters. */
export const paging: Case[] = [
  {
    id: 'empty-objects',
    rule: 'An empty object is listed, with size 0, and is not taken for a folder.',
    async run(store) {
      await store.put('a', '');
      const objects = (await store.pages()).flatMap((page) => page.objects);
      same(
        'the keys and sizes',
        objects.map(({ key, size }) => [key, size]),
        [['a', 0]],
      );
    },
  },
  listCase(
    'prefix-unicode',
    'A prefix matches keys that go on with any character, the highest included.',
    ['aß', 'a\uff5e', 'a🙂', 'b', 'ßa'],
    [{ prefix: 'a' }, ['aß', 'a\uff5e', 'a🙂']],
    [{ prefix: 'ß' }, ['ßa']],
  ),
  listCase(
    'prefix-letter-case',
    'A prefix matches only in its own letter case.',
    ['ab', 'Ac'],
    [{ prefix: 'a' }, ['ab']],
    [{ prefix: 'A' }, ['Ac']],
  ),
  listCase(
    'prefix-pages',
    'The prefix holds on every page, not only the first.',
    ['a', 'b1', 'b2', 'b3', 'c'],
    [{ prefix: 'b', limit: 2 }, ['b1', 'b2', 'b3']],
  ),
  listCase(
    'start-after-utf8',
    'startAfter is compared by UTF-8 bytes, as the order is.',
    ['z', '\uff5e', '🙂'],
    [{ startAfter: '\uff5e' }, ['🙂']],
    [{ startAfter: '🙂' }, []],
  ),
  listCase(
    'start-after-prefix',
    'A startAfter before or beyond the prefix does not widen the listing.',
    ['a1', 'a2', 'b1', 'b2', 'c'],
    [{ prefix: 'b', startAfter: 'a1' }, ['b1', 'b2']],
    [{ prefix: 'b', startAfter: 'b1' }, ['b2']],
    [{ prefix: 'a', startAfter: 'b1' }, []],
  ),
  listCase(
    'start-after-delimiter',
    'startAfter leaves out earlier prefixes as well as earlier keys.',
    ['a/1', 'b', 'c/1', 'd'],
    [{ delimiter: '/', startAfter: 'b' }, ['d'], ['c/']],
  ),
  listCase(
    'delimiter-order',
    'Prefixes are in UTF-8 byte order, their delimiter included.',
    ['🙂/1', '\uff5e/1', 'a/1', 'a-b/1', 'a0/1'],
    [{ delimiter: '/' }, [], ['a-b/', 'a/', 'a0/', '\uff5e/', '🙂/']],
  ),
  listCase(
    'delimiter-only-prefixes',
    'A page that holds only prefixes does not end the listing.',
    ['a/1', 'b/1', 'c/1', 'd'],
    [{ delimiter: '/', limit: 2 }, ['d'], ['a/', 'b/', 'c/']],
  ),
  listCase(
    'delimiter-neighbours',
    'A page that ends on a prefix does not skip the key that sorts right after its folder.',
    ['a/1', 'a/🙂', 'a0', 'b'],
    [{ delimiter: '/', limit: 1 }, ['a0', 'b'], ['a/']],
  ),
  listCase(
    'delimiter-escaping',
    'Prefixes with characters that need escaping are given exactly.',
    ['a b/1', 'a%2F/1', 'a&b/1', 'a+b/1'],
    [{ delimiter: '/' }, [], ['a b/', 'a%2F/', 'a&b/', 'a+b/']],
  ),
  listCase(
    'delimiter-literal',
    'A delimiter is plain text, not a pattern, and may end a key.',
    ['a.b', 'c+', 'de'],
    [{ delimiter: '.' }, ['c+', 'de'], ['a.']],
    [{ delimiter: '+' }, ['a.b', 'de'], ['c+']],
  ),
  {
    id: 'cursor-again',
    rule: 'A cursor can be used again, as a retry does, and gives the same keys.',
    async run(store) {
      await store.seed(FOUR);
      const { first, rest } = await begin(store, 'k');
      same('the keys of all pages', [...first, ...(await rest())], FOUR);
      same('the keys with the cursor used again', [...first, ...(await rest())], FOUR);
    },
  },
  {
    id: 'interleaved',
    rule: 'Two listings that take turns each keep their own place.',
    async run(store) {
      const others = numberedKeys(4, 'o');
      await store.seed([...FOUR, ...others]);
      const [one, two] = [await begin(store, 'k'), await begin(store, 'o')];
      same('the keys of the first listing', [...one.first, ...(await one.rest())], FOUR);
      same('the keys of the second listing', [...two.first, ...(await two.rest())], others);
    },
  },
];

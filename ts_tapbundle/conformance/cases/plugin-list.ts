import { numberedKeys } from '../bodies.js';
import type { Case } from '../case.js';
import { same, show } from '../checks.js';
import { inBatches, pluginCase } from './plugin-files.js';

/** More than two pages of the usual 1,000. */
const MANY = 2010;

function prefixCase(id: string, rule: string, paths: string[], prefixes: string[]): Case {
  return pluginCase(id, rule, async (files) => {
    await files.seed(paths);
    for (const prefix of ['', ...prefixes]) {
      same(`list(${show(prefix)})`, await files.list(prefix), paths.filter((path) => path.startsWith(prefix)).sort());
    }
  });
}

export const pluginList: Case[] = [
  prefixCase(
    'list-deep',
    'A listing has the whole path of each file at any depth, and no folders.',
    ['a', 'b/a', 'b/c/a', 'b/c/d/e/f/g/h/i/j/k/l/m/a', '.hidden', '.dir/a', 'b/_a', 'b/a.tmp', 'node_modules/a'],
    ['b/', 'b/c/', '.dir/'],
  ),
  prefixCase(
    'list-prefix',
    'A prefix matches the start of a path, and need not end at a slash.',
    ['log/a', 'log/b', 'logs/a', 'log.txt', 'blog/a', 'old/log/a', 'loh'],
    ['log/', 'log', 'lo', 'log/a', 'log.txt', 'log.txt/', 'og', 'none', 'none/at/all/'],
  ),
  prefixCase(
    'list-exact',
    'Letter case and spaces in a prefix count.',
    ['docs/a', 'Dog/a', 'a b/c', 'ab/c', ' a/c'],
    ['do', 'Do', 'DOCS/', 'a ', 'a b/', ' a'],
  ),
  prefixCase(
    'list-regex',
    'A prefix is not a regular expression.',
    ['a.b/1', 'axb/1', 'a+b/1', 'aab/1', 'a(b/1', 'a$b/1', 'a^b/1'],
    ['a.b/', 'a+b/', 'a(b', 'a$', 'a^'],
  ),
  prefixCase(
    'list-glob',
    'A prefix is not a glob pattern.',
    ['[ab]/1', 'a/1', '{a,b}/1', 'ab/1'],
    ['[ab]/', '{a,b}/', 'a?', 'a*', '*'],
  ),
  prefixCase(
    'list-like',
    'A prefix is not an SQL pattern or a part of a URL.',
    ['a_b/1', 'axb/1', 'a%b/1', "a'b/1", 'a&b/1', 'a#b/1', 'a%41/1', 'aA/1'],
    ['a_b/', 'a%b/', '%', "a'", 'a&b', 'a#', 'a%41'],
  ),
  prefixCase(
    'list-unicode',
    'A prefix may hold any character, and be followed by any.',
    ['d/a', 'd/~a', 'd/ü', 'd/日本', 'd/🙂', 'd/\uffee', 'ü/a', '🙂/a'],
    ['d/', 'ü', 'd/日', '🙂/'],
  ),
  pluginCase('list-all', 'With no prefix, or an empty one, every file is listed.', async (files) => {
    const { prefix } = files.raw;
    const check = async (paths: string[]): Promise<void> => {
      for (const given of [undefined, '']) {
        const what = given === undefined ? 'list() with no prefix' : 'list() with an empty prefix';
        const ours = (await files.rawList(what, given)).filter((path) => path.includes(prefix));
        same(`this case's files in ${what}`, ours.map((path) => path.replace(prefix, '')).sort(), paths);
      }
    };
    await check([]);
    await files.seed(['a', 'b/c']);
    await check(['a', 'b/c']);
    await files.delete('a');
    await files.move('b/c', 'd');
    await check(['d']);
  }),
  pluginCase(
    'list-many',
    'A listing is complete past 1,000 and 2,000 files, and the first ones still exist.',
    async (files) => {
      const paths = numberedKeys(MANY);
      await inBatches(paths, (path) => files.write(path, path));
      await files.write('z/last', 'z/last');
      same("list('')", await files.list(), [...paths, 'z/last']);
      same("list('k1')", await files.list('k1'), paths.slice(1000, 2000));
      same("list('z/')", await files.list('z/'), ['z/last']);
      for (const path of [paths[0], paths[1000], 'z/last']) {
        for (const reader of ['read', 'exists'] as const) await files.ask(reader, path, path, `among ${MANY} files`);
      }
    },
  ),
  pluginCase(
    'list-once',
    'A file is listed once, however it came to be, and an emptied folder not at all.',
    async (files) => {
      await files.seed(['a', 'a', 'dir/b', 'gone/c', 'back']);
      await files.move('dir/b', 'a');
      await files.delete('gone/c');
      await files.delete('back');
      await files.seed(['back']);
      same("list('') after overwrites, a move and deletes", await files.list(), ['a', 'back']);
    },
  ),
  pluginCase('list-array', "The array that list returns is the caller's own.", async (files) => {
    const stored = await files.seed(['a', 'b']);
    for (const prefix of [files.raw.prefix, undefined]) {
      const ours = (paths: string[]): string[] =>
        paths
          .filter((path) => path.startsWith(files.raw.prefix))
          .map((path) => path.slice(files.raw.prefix.length))
          .sort();
      const earlier = await files.rawList('list()', prefix);
      await files.write('c', 'c');
      same('an earlier answer of list() after a write', ours(earlier), ['a', 'b']);
      await files.delete('c');
      const paths = await files.rawList('list()', prefix);
      // A frozen array is as safe as a copy. The entry added is ours, so a plugin that shares the array loses nothing.
      if (!Object.isFrozen(paths)) paths.push(`${files.raw.prefix}added`);
      const again = ours(await files.rawList('list()', prefix));
      if (!Object.isFrozen(paths)) paths.pop();
      same('list() once the caller has added to an earlier answer', again, ['a', 'b']);
    }
    await files.are(stored, 'after the listings');
  }),
];

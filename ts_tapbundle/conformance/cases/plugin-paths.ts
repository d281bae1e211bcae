import { type Case, NotApplicable } from '../case.js';
import { same, show } from '../checks.js';
import { type Content, mayThrow, pluginCase } from './plugin-files.js';

/**
 * Each path is a file of its own through a write, a move away and back, and a delete. With `refusable`, a write may
 * throw, provided that harms no other file: many backends cannot hold such paths. The case then counts as skipped.
 */
function pathsCase(id: string, rule: string, paths: string[], { refusable = false } = {}): Case {
  return pluginCase(`path-${id}`, rule, async (files) => {
    const held = new Map<string, Content>();
    const check = (when: string): Promise<void> => files.are(Object.fromEntries(held), when);
    const refused: string[] = [];
    for (const [index, path] of paths.entries()) {
      const write = files.write(path, `file ${index}`);
      if (refusable && !(await mayThrow(write))) {
        refused.push(brief(path));
      } else {
        await write;
        held.set(path, `file ${index}`);
      }
      await check(`after write(${brief(path)})`);
    }
    for (const [path, content] of [...held]) {
      await files.move(path, 'moved');
      held.set(path, null).set('moved', content);
      await check(`after move(${brief(path)}, 'moved')`);
      await files.move('moved', path);
      held.set(path, content).set('moved', null);
      await check(`after move('moved', ${brief(path)})`);
    }
    for (const [path, content] of [...held]) {
      if (content === null) continue;
      await files.delete(path);
      held.set(path, null);
      await check(`after delete(${brief(path)})`);
    }
    if (refused.length > 0) throw new NotApplicable(`refuses ${refused.join(', ')}`);
  });
}

function brief(path: string): string {
  return show(path.length > 40 ? `${path.slice(0, 6)}…${path.slice(-6)} (${path.length} characters)` : path);
}

const refusable = { refusable: true };
const INHERITED = ['__proto__', 'constructor', 'toString'];

/** Paths are listed so that a lossy plugin would confuse one with another. */
export const pluginPaths: Case[] = [
  pathsCase('case', 'Paths that differ in letter case are different files.', ['file', 'FILE', 'dir/a', 'DIR/a']),
  pathsCase('unicode', 'A path may be in any script.', ['straße', 'strasse', '日本/語', '中国/語', '🙂', '🙃']),
  pathsCase('forms', 'Unicode forms of a path are different files.', [
    'caf\u00e9',
    'cafe\u0301',
    'cafe',
    '\ufb01',
    'fi',
  ]),
  pathsCase('spaces', 'Spaces and plus signs in a path are kept.', ['a b', 'a+b', 'a  b', 'a%20b', 'a', ' a', 'a ']),
  pathsCase('percent', 'A percent sign in a path is never decoded.', ['%41', 'A', '%2541', '100%', 'a%2Fb', 'a/b']),
  pathsCase('slash', 'No other character stands for a slash.', ['a/b', 'a_b', 'a__b', 'a-b', 'a--b', 'a.b', 'a~b']),
  pathsCase('symbols', 'Symbols in a path are plain text.', ['a', 'a#b', 'a&b', 'a&amp;b', 'a$&b', "a'b", 'a,b;c=d']),
  pathsCase(
    'reserved',
    'Characters that Windows reserves are kept, or the path is refused.',
    ['a', 'a:b', 'a?b', 'a*b', 'a|b', 'a"b', 'a<b>', 'a_b', 'a.'],
    refusable,
  ),
  pathsCase('like-code', 'Paths that look like properties or numbers are plain text.', [...INHERITED, '007', '7']),
  pathsCase('like-own', "Paths that look like a plugin's own files are ordinary.", [
    'a.tmp',
    'a.meta',
    'a.json',
    'a.bak',
    'a.lock',
    '.keep',
    'a..b',
    'a',
  ]),
  pathsCase('hashes', 'Paths with the same letters or the same simple hash are different files.', [
    'xAa',
    'xBB',
    'ab',
    'ba',
  ]),
  pathsCase(
    'slashes',
    'A doubled, leading or trailing slash is kept, or the path is refused.',
    ['a/b', 'a//b', '/a/b', 'a/b/', 'c/'],
    refusable,
  ),
  // Even resolved, these stay below the prefix.
  pathsCase(
    'dots',
    'The segments . and .. are kept, or the path is refused.',
    ['b', 'a/b', 'a/./b', 'a/../b'],
    refusable,
  ),
  pathsCase(
    'control',
    'Backslashes and line breaks are kept, or the path is refused.',
    ['a/b', 'a\\b', 'a\nb', 'a\tb'],
    refusable,
  ),
  pathsCase('nested', "A path may be the start of another's, or is refused.", ['a', 'a/b', 'c/d', 'c'], refusable),
  pathsCase(
    'long',
    'A long path is kept whole, or is refused.',
    [100, 300].flatMap((length) => [1, 2].map((end) => 'n'.repeat(length) + end)),
    refusable,
  ),
  // A prefix would hide this fault, so the case asks outside it, and only about files that a listing does not have.
  pluginCase('inherited', 'A name that every object inherits, such as constructor, is not a file.', async (files) => {
    for (const path of INHERITED) {
      if ((await files.rawList(`list(${show(path)})`, path)).includes(path)) continue;
      for (const [method, missing] of [
        ['exists', false],
        ['read', null],
        ['readBuffer', null],
      ] as const) {
        const what = `${method}(${show(path)}) at the top of the bucket`;
        same(what, await files.call<unknown>(what, (plugin, bucket) => plugin[method](bucket, path)), missing);
      }
    }
  }),
];

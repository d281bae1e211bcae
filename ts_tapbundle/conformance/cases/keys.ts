import { StorageError } from '../../../ts/storage/index.js';
import { type Case, NotApplicable } from '../case.js';
import { contains, fails, same, show } from '../checks.js';
import type { Sandbox } from '../sandbox.js';
import { seedOrSkip } from './seed-or-skip.js';

const MAX_KEY_BYTES = 1024;

/**
 * Each key is an object of its own, from its put to its delete. A provider may refuse a key with InvalidKey, provided
 * that harms no other. The case is then reported as skipped, since it has not shown what its rule says.
 */
async function holdsExactly(store: Sandbox, keys: string[]): Promise<void> {
  const held = new Map<string, string>();
  const refused: string[] = [];
  for (const [index, key] of keys.entries()) {
    try {
      await store.put(key, `object ${index}`);
      held.set(key, `object ${index}`);
    } catch (error) {
      if (!(error instanceof StorageError && error.code === 'InvalidKey')) throw error;
      refused.push(key);
    }
  }
  await contains(store, Object.fromEntries(held));
  for (const key of [...held.keys()].reverse()) {
    await store.delete(key);
    held.delete(key);
    await contains(store, Object.fromEntries(held));
  }
  if (refused.length === 0) return;
  const shown = refused.map((key) => show(key.length > 40 ? `${key.slice(0, 6)}…${key.slice(-6)}` : key));
  throw new NotApplicable(`refuses ${shown.join(', ')} with InvalidKey`);
}

/** Keys are listed so that a lossy provider would confuse one with another. */
function keysCase(id: string, rule: string, keys: string[]): Case {
  return { id, rule, run: (store) => holdsExactly(store, keys) };
}

/** A key that, with the sandbox's prefix, has this many bytes, in segments that a file system can hold. */
function keyOfBytes(store: Sandbox, bytes: number): string {
  return `${`${'k'.repeat(99)}/`.repeat(11).slice(0, bytes - store.prefix.length - 1)}z`;
}

export const keys: Case[] = [
  keysCase('letter-case', 'Keys that differ in letter case are different keys.', ['file', 'FILE', 'dir/a', 'DIR/b']),
  keysCase('spaces', 'Spaces in a key are kept, at its ends too.', ['a b', 'a  b', 'a', ' a', 'a ']),
  keysCase('plus', 'A plus sign is not a space.', ['a+b', 'a b']),
  keysCase('percent', 'A percent sign in a key is never decoded.', ['%41', 'A', '%2541', '100%', 'a%2Fb', 'a/b']),
  keysCase('url-characters', 'Characters that mean something in a URL are plain text.', ['a', 'a?b=c', 'a#b', 'a;b&c']),
  keysCase('markup', 'Characters that mean something in XML are plain text.', ['<a>', 'a&b', 'a&amp;b', `"it's"`]),
  keysCase('punctuation', 'No punctuation is replaced or dropped.', [
    'a_b',
    'a:b',
    'a*b',
    'a|b',
    'a$&b',
    '(a)[b]{c}~!@,',
  ]),
  keysCase('unicode', 'A key may be in any script.', ['straße', '日本語/ファイル', 'ключ', '🙂', '🙃']),
  keysCase('normalisation', 'Composed and decomposed letters are different keys.', ['caf\u00e9', 'cafe\u0301']),
  keysCase('control-characters', 'Tabs and line breaks in a key are kept.', ['a\tb', 'a\nb', 'a\rb']),
  keysCase('backslash', 'A backslash is not a slash.', ['a/b', 'a\\b']),
  keysCase('empty-segments', 'A doubled slash is not a single one.', ['a/b', 'a//b']),
  // Even resolved, these stay inside the sandbox.
  keysCase('dot-segments', 'The segments . and .. are never resolved.', ['b', 'a/b', 'a/./b', 'a/../b']),
  keysCase('dots', 'Dots within a name are plain text.', ['a', 'a.', '..a', 'a..b']),
  keysCase('trailing-slash', 'A key may end with a slash.', ['a/', 'a/b']),
  keysCase('object-and-folder', "A key may also be the start of another key's path.", ['a', 'a/b', 'c/d', 'c']),
  keysCase('look-like-internals', "Keys that look like a provider's own files are ordinary keys.", [
    'a',
    'a.tmp',
    'a.meta',
    'a.meta.json',
    '.keep',
  ]),
  keysCase('look-like-code', 'Keys that look like properties or numbers are plain text.', [
    '__proto__',
    'constructor',
    '007',
    '7',
    'true',
  ]),
  {
    id: 'long-segment',
    rule: 'A name longer than 255 bytes is not cut short.',
    runsLast: true,
    run: (store) => holdsExactly(store, [`${'n'.repeat(300)}1`, `${'n'.repeat(300)}2`]),
  },
  {
    id: 'long',
    rule: 'A key of 900 bytes is kept whole, and one over 1,024 is InvalidKey.',
    async run(store) {
      await fails('a put at a key of 1,025 bytes', store.put(keyOfBytes(store, MAX_KEY_BYTES + 1), 'x'), 'InvalidKey');
      // Short of the limit, because a store may add a prefix of its own.
      await holdsExactly(store, [keyOfBytes(store, 900)]);
    },
  },
  keysCase('colon', 'A colon is not a slash.', ['a/b', 'a:b']),
  keysCase('replacement-patterns', 'Text that means something to a template or to String.replace is plain text.', [
    'a$b',
    'a$$b',
    'a$&b',
    '{key}',
    '%s',
  ]),
  keysCase('deep', 'A key may be 40 folders deep.', [`${'d/'.repeat(40)}a`]),
  {
    id: 'written-after-look-alikes',
    rule: 'A put spares keys that look like its own temporary files.',
    async run(store) {
      const others = ['.a.tmp', 'a.lock', 'a.part', 'a.tmp', 'a~'];
      await seedOrSkip(store, others);
      await store.put('a', 'x');
      same('the keys', await store.keys(), [...others, 'a'].sort());
    },
  },
];

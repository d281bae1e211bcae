import { MIB, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { same, show } from '../checks.js';
import { type Content, mayThrow, type PluginFiles, pluginCase, READERS } from './plugin-files.js';

/** Paths that a loose match would take for `dir/a`. */
const SIBLINGS = ['a', 'dir/a.bak', 'dir/ab', 'dir/ba', 'dir/a2/b', 'dir2/a', 'other/dir/a'];

interface Change {
  before: Record<string, string>;
  make(files: PluginFiles): Promise<void>;
  after: Record<string, string | null>;
}

const CHANGES = {
  write: { before: {}, make: (files) => files.write('d/a', 'new'), after: { 'd/a': 'new' } },
  overwrite: { before: { 'd/a': 'old' }, make: (files) => files.write('d/a', 'new'), after: { 'd/a': 'new' } },
  delete: { before: { 'd/a': 'old' }, make: (files) => files.delete('d/a'), after: { 'd/a': null } },
  move: { before: { 'd/a': 'new' }, make: (files) => files.move('d/a', 'e/b'), after: { 'd/a': null, 'e/b': 'new' } },
  'move-over': {
    before: { 'd/a': 'new', 'e/b': 'old' },
    make: (files) => files.move('d/a', 'e/b'),
    after: { 'd/a': null, 'e/b': 'new' },
  },
} satisfies Record<string, Change>;

/**
 * Each method has its turn to be the very first call after the change, which shows a change that is still under way.
 * Each was also asked before the change, which shows a cache that went stale.
 */
function seenAtOnce(name: keyof typeof CHANGES, subject: string): Case {
  const { before, make, after }: Change = CHANGES[name];
  const paths = Object.keys(after);
  return pluginCase(`fresh-${name}`, `Every method sees ${subject} as soon as it has resolved.`, async (files) => {
    const listFolders = async (state: Record<string, Content>, when: string): Promise<void> => {
      for (const path of paths) {
        const folder = path.slice(0, 2);
        same(`list(${show(folder)}) ${when}`, await files.list(folder), state[path] ? [path] : []);
      }
    };
    const start = Object.fromEntries(paths.map((path) => [path, before[path] ?? null]));
    for (const reader of READERS) {
      for (const path of paths) {
        for (const [each, text] of Object.entries(before)) await files.write(each, text);
        await files.are(start, `before ${subject}`);
        await listFolders(start, `before ${subject}`);
        await make(files);
        await files.ask(reader, path, after[path], `right after ${subject}`);
        await files.are(after, `after ${subject}`);
        await listFolders(after, `after ${subject}`);
        for (const each of paths) if (after[each] !== null) await files.delete(each);
      }
    }
  });
}

function moveCase(id: string, rule: string, contents: () => (string | Uint8Array)[]): Case {
  return pluginCase(id, rule, async (files) => {
    for (const content of contents()) {
      await files.write('a', content.slice());
      await files.move('a', 'new/folder/b');
      await files.are({ a: null, 'new/folder/b': content }, 'after the move');
      await files.delete('new/folder/b');
    }
  });
}

export const pluginChanges: Case[] = [
  pluginCase('exists-exact', 'A folder, or the start or end of a path, is not a file.', async (files) => {
    const stored = await files.seed(['dir/sub/file.txt']);
    const others = ['dir', 'dir/sub', 'di', 'dir/sub/file', 'dir/sub/file.txt2', 'file.txt', 'dir/sub/file_txt'];
    await files.are({ ...stored, ...Object.fromEntries(others.map((path) => [path, null])) }, 'beside a longer path');
    // A plugin may refuse such a path, but must not find a file there.
    for (const path of ['dir/', 'dir/sub/file.txt/']) {
      same(`exists(${show(path)})`, await files.exists(path).catch(() => false), false);
    }
  }),
  pluginCase('delete-only', 'A delete removes its own file and no other.', async (files) => {
    const siblings = await files.seed([...SIBLINGS, 'dir/a']);
    await files.delete('dir/a');
    await files.are({ ...siblings, 'dir/a': null }, "after delete('dir/a')");
  }),
  pluginCase('delete-empty', 'An empty file can be deleted.', async (files) => {
    await files.write('a', '');
    await files.delete('a');
    await files.are({ a: null }, 'after the delete');
  }),
  pluginCase('delete-twice', 'Deleting a missing file changes nothing, whether or not it throws.', async (files) => {
    const stored = await files.seed(['a', 'b', 'c']);
    await files.delete('b');
    await mayThrow(files.delete('b'));
    await mayThrow(files.delete('never'));
    await files.are({ ...stored, b: null, never: null }, 'after deletes of missing files');
    await files.are({ ...stored, ...(await files.seed(['b', 'never'])) }, 'after writes to the deleted paths');
  }),
  pluginCase('delete-folder', 'Deleting a folder or a pattern deletes no file.', async (files) => {
    const stored = await files.seed(['dir/a', 'dir/sub/b']);
    for (const path of ['dir', 'dir/', 'di', 'dir/*', 'dir/%', 'dir/_']) {
      await mayThrow(files.delete(path));
      await files.are(stored, `after delete(${show(path)})`);
    }
  }),
  pluginCase('delete-versions', 'A delete brings back no earlier version of the file.', async (files) => {
    for (const text of ['one', 'two', 'three']) await files.write('a', text);
    await files.delete('a');
    await files.are({ a: null }, 'after three writes and a delete');
    await files.write('a', 'three');
    await files.are({ a: 'three' }, 'after the same content was written again');
  }),
  moveCase('move-text', 'After a move, the source is gone and the target has its text.', () => ['größe\r\n']),
  moveCase('move-binary', 'A move keeps bytes that are not text.', () => [noise(300), noise(2 * MIB + 1)]),
  moveCase('move-empty', 'An empty file can be moved.', () => ['', new Uint8Array()]),
  pluginCase('move-over', 'A move replaces all of an existing target.', async (files) => {
    for (const content of ['short', 'a LONGER target', '']) {
      await files.write('a', content);
      await files.write('b', 'a longer target');
      await files.move('a', 'b');
      await files.are({ a: null, b: content }, 'after the move');
    }
    await files.write('a', '');
    await files.move('a', 'b');
    await files.are({ a: null, b: '' }, 'after a move over equal content');
  }),
  pluginCase('move-self', 'A file survives a move onto itself, whether or not that throws.', async (files) => {
    const stored = await files.seed(['a']);
    await mayThrow(files.move('a', 'a'));
    await files.are(stored, "after move('a', 'a')");
  }),
  pluginCase('move-missing', 'Moving a missing file changes nothing, whether or not it throws.', async (files) => {
    const stored = await files.seed(['target', 'dir/a']);
    for (const [from, to] of [
      ['missing', 'target'],
      ['missing', 'free'],
      ['dir', 'free'],
    ]) {
      await mayThrow(files.move(from, to));
      await files.are({ ...stored, missing: null, free: null }, `after move(${show(from)}, ${show(to)})`);
    }
  }),
  pluginCase('move-only', 'A move touches no file but its source and its target.', async (files) => {
    const stored = await files.seed([...SIBLINGS, 'dir/a', 'to/b.bak', 'to/c']);
    await files.move('dir/a', 'to/b');
    await files.are({ ...stored, 'dir/a': null, 'to/b': 'dir/a' }, "after move('dir/a', 'to/b')");
  }),
  pluginCase('move-chain', 'A file can be moved on and back, and owes nothing to its old paths.', async (files) => {
    const steps = ['a', 'a.bak', 'ab', 'dir/a', 'a', 'A', 'b'];
    await files.write('a', 'moved');
    for (const [index, to] of steps.slice(1).entries()) {
      await files.move(steps[index], to);
      await files.are({ [steps[index]]: null, [to]: 'moved' }, `after move(${show(steps[index])}, ${show(to)})`);
    }
    await files.write('a', 'other');
    await files.are({ a: 'other', b: 'moved' }, 'after a write to the old path');
    await files.delete('a');
    await files.are({ a: null, b: 'moved' }, 'after a delete of the old path');
  }),
  seenAtOnce('write', 'a write'),
  seenAtOnce('overwrite', 'an overwrite'),
  seenAtOnce('delete', 'a delete'),
  seenAtOnce('move', 'a move'),
  seenAtOnce('move-over', 'a move over a file'),
  pluginCase('check-auth', 'checkAuth gives true for a bucket that works, and changes no file.', async (files) => {
    const check = (): Promise<boolean> => files.call('checkAuth()', (plugin, bucket) => plugin.checkAuth(bucket));
    same('checkAuth()', await check(), true);
    const stored = await files.seed(['a']);
    same('a second checkAuth()', await check(), true);
    await files.are(stored, 'after checkAuth()');
  }),
];

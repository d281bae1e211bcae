import type { ISmartFsProvider } from '../../../../ts/fs/index.js';
import { KIB, noise, numberedKeys } from '../../bodies.js';
import { type Case, NotApplicable } from '../../case.js';
import { holds, same, sameBytes } from '../../checks.js';
import { failsWith, fileCase } from './workspace.js';

/** In octal. */
export async function modeOf(files: ISmartFsProvider, path: string): Promise<string> {
  if (process.platform === 'win32') throw new NotApplicable('Windows has no permission bits');
  const stats = await ((await files.directoryExists(path)) ? files.directoryStat(path) : files.fileStat(path));
  return (stats.mode & 0o777).toString(8);
}

export const files: Case[] = [
  fileCase(
    {
      id: 'encodings',
      rule: 'An encoding applies to writes, appends and reads, and without one a read gives a Buffer.',
    },
    async (files, { at }) => {
      await files.writeFile(at('a'), '00ff', { encoding: 'hex' });
      await files.appendFile(at('a'), 'gA==', { encoding: 'base64' });
      same('the content', await files.readFile(at('a')), Buffer.from([0, 255, 128]));
      same('the content as hex', await files.readFile(at('a'), { encoding: 'hex' }), '00ff80');
    },
  ),
  fileCase(
    { id: 'append', rule: 'An append adds its bytes at the end, and makes a file that is missing.' },
    async (files, folder) => {
      const pieces = [noise(300, 1), new Uint8Array(), noise(70 * KIB, 2)].map((bytes) => Buffer.from(bytes));
      for (const piece of pieces) await files.appendFile(folder.at('a'), piece);
      sameBytes('the content', Buffer.from(await files.readFile(folder.at('a'))), Buffer.concat(pieces));
    },
  ),
  fileCase(
    { id: 'append-race', rule: 'Of appends to one file at once, none is lost or torn.' },
    async (files, folder) => {
      const lines = numberedKeys(12);
      await Promise.all(lines.map((line) => files.appendFile(folder.at('a'), `${line}\n`)));
      same('the lines', (await folder.text('a')).trimEnd().split('\n').sort(), lines);
    },
  ),
  fileCase(
    {
      id: 'copy',
      rule: 'A copy replaces its target, and is then a file of its own.',
      seed: { a: 'one', b: 'the old text' },
    },
    async (files, folder) => {
      await files.copyFile(folder.at('a'), folder.at('b'));
      await files.appendFile(folder.at('a'), '+');
      await folder.holds({ a: 'one+', b: 'one' }, 'after a copy and an append to its source');
    },
  ),
  fileCase(
    {
      id: 'move',
      rule: 'A move replaces its target, and a move onto itself loses nothing.',
      seed: { a: 'one', b: 'old' },
    },
    async (files, folder) => {
      await files.moveFile(folder.at('a'), folder.at('b'));
      await files.moveFile(folder.at('b'), folder.at('b'));
      await folder.holds({ b: 'one' }, 'after the moves');
    },
  ),
  fileCase(
    {
      id: 'no-overwrite',
      rule: 'With overwrite off, a copy or a move onto a file is EEXIST.',
      seed: { a: 'one', b: 'two' },
    },
    async (files, folder) => {
      for (const method of ['copyFile', 'moveFile'] as const) {
        await failsWith(method, () => files[method](folder.at('a'), folder.at('b'), { overwrite: false }), 'EEXIST');
      }
      await files.copyFile(folder.at('a'), folder.at('c'), { overwrite: false });
      await folder.holds({ a: 'one', b: 'two', c: 'one' }, 'afterwards');
    },
  ),
  fileCase(
    { id: 'mode', rule: 'A new file or folder gets the mode that is given.', needsOfFiles: ['supportsPermissions'] },
    async (files, { at }) => {
      await files.writeFile(at('a'), 'text', { mode: 0o600 });
      await files.appendFile(at('b'), 'text', { mode: 0o700 });
      await files.createDirectory(at('c'), { mode: 0o700 });
      same('the modes', await Promise.all(['a', 'b', 'c'].map((name) => modeOf(files, at(name)))), [
        '600',
        '700',
        '700',
      ]);
    },
  ),
  fileCase(
    {
      id: 'mode-kept',
      rule: 'A file keeps its mode through a write, a copy and a move.',
      needsOfFiles: ['supportsPermissions'],
    },
    async (files, { at }) => {
      await files.writeFile(at('a'), 'secret', { mode: 0o600 });
      await files.writeFile(at('a'), 'another');
      await files.copyFile(at('a'), at('b'));
      await files.moveFile(at('b'), at('c'));
      same('the modes', [await modeOf(files, at('a')), await modeOf(files, at('c'))], ['600', '600']);
    },
  ),
  fileCase(
    {
      id: 'atomic',
      rule: 'During an atomic write, a read gives the old content or the new, whole.',
      needsOfFiles: ['supportsAtomic'],
    },
    async (files, folder) => {
      const versions = ['a', 'b', 'c', 'd'].map((letter, at) => letter.repeat((at % 2 ? 600 : 50) * KIB));
      await files.writeFile(folder.at('a'), versions[0]);
      let isWriting = true;
      async function write(): Promise<void> {
        try {
          for (const text of [...versions.slice(1), 'last'])
            await files.writeFile(folder.at('a'), text, { atomic: true });
        } finally {
          isWriting = false;
        }
      }
      async function read(): Promise<void> {
        while (isWriting) {
          const text = await folder.text('a');
          const isWhole = text === 'last' || versions.includes(text);
          holds('the length of a read during the writes', text.length, 'that of a whole version', isWhole);
          // A provider that answers at once would leave the writer's timers no turn.
          await new Promise(setImmediate);
        }
      }
      await Promise.all([write(), read(), read()]);
      await folder.holds({ a: 'last' }, 'after the writes');
    },
  ),
  fileCase(
    {
      id: 'atomic-mode',
      rule: "An atomic write keeps the file's mode.",
      needsOfFiles: ['supportsAtomic', 'supportsPermissions'],
    },
    async (files, { at }) => {
      await files.writeFile(at('a'), 'secret', { mode: 0o600 });
      await files.writeFile(at('a'), 'another', { atomic: true });
      same('the mode', await modeOf(files, at('a')), '600');
    },
  ),
];

import type { Case } from '../../case.js';
import { same } from '../../checks.js';
import { fileCase } from './workspace.js';

const needsOfFiles: Case['needsOfFiles'] = ['supportsWatch'];

/** Silence cannot be waited for. So each case makes a later change that must be heard, and then looks back. */
export const watching: Case[] = [
  fileCase(
    {
      id: 'watch',
      rule: 'A watcher hears of a file that is added, changed or deleted.',
      needsOfFiles,
      seed: { b: 'old', c: '' },
    },
    async (files, folder) => {
      const watcher = await folder.watch('');
      await files.writeFile(folder.at('a'), 'new');
      await files.writeFile(folder.at('b'), 'changed');
      await files.deleteFile(folder.at('c'));
      for (const event of ['add a', 'change b', 'delete c']) await watcher.until(event);
    },
  ),
  fileCase(
    {
      id: 'watch-depth',
      rule: 'Only a recursive watcher hears of files further down, and none hears of those beside its folder.',
      needsOfFiles,
      seed: { 'a/sub/': '', 'ab/': '' },
    },
    async (files, folder) => {
      const [flat, deep] = [
        await folder.watch('a', { recursive: false }),
        await folder.watch('a', { recursive: true }),
      ];
      for (const path of ['ab/x', 'a/sub/x']) await files.writeFile(folder.at(path), '');
      await deep.until('add a/sub/x');
      await files.writeFile(folder.at('a/last'), '');
      await flat.until('add a/last');
      const strays = [
        ...flat.heard.filter((each) => each.endsWith('/x')),
        ...deep.heard.filter((each) => each.endsWith('ab/x')),
      ];
      same('the events from outside what is watched', strays, []);
    },
  ),
  fileCase(
    { id: 'watch-filter', rule: 'A watcher hears only of the paths that its filter lets pass.', needsOfFiles },
    async (files, folder) => {
      const watcher = await folder.watch('', { filter: /\.txt$/ });
      for (const name of ['a.md', 'b.txt']) await files.writeFile(folder.at(name), '');
      await watcher.until('add b.txt');
      same(
        'the events for a.md',
        watcher.heard.filter((each) => each.endsWith('a.md')),
        [],
      );
    },
  ),
  fileCase(
    {
      id: 'watch-stop',
      rule: 'A stopped watcher hears nothing more, and another on its folder carries on.',
      needsOfFiles,
    },
    async (files, folder) => {
      const [stopped, other] = [await folder.watch(''), await folder.watch('')];
      await stopped.stop();
      for (const name of ['late', 'later']) {
        await files.writeFile(folder.at(name), '');
        await other.until(`add ${name}`);
      }
      same(
        'the events after the stop',
        stopped.heard.filter((each) => each.includes('late')),
        [],
      );
    },
  ),
];

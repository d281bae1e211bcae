import type { IListOptions } from '../../../../ts/fs/index.js';
import type { Case } from '../../case.js';
import { same, show } from '../../checks.js';
import { failsWith, fileCase } from './workspace.js';

const TREE = { 'a.txt': 'one', 'sub/b.txt': 'three', 'sub/deep/c.md': '', 'void/': '' };

export const folders: Case[] = [
  fileCase(
    { id: 'empty-folder', rule: 'An empty folder exists, is listed, and holds nothing.' },
    async (files, folder) => {
      await files.createDirectory(folder.at('a'), { recursive: false });
      same('whether the folder exists', await files.directoryExists(folder.at('a')), true);
      await folder.holds({ 'a/': '' }, 'after createDirectory');
    },
  ),
  fileCase(
    {
      id: 'create-nested',
      rule: 'createDirectory makes the missing folders above, and spares one that exists.',
      seed: { 'x/y': 'y' },
    },
    async (files, folder) => {
      await files.createDirectory(folder.at('a/b/c'));
      await files.createDirectory(folder.at('x'));
      await folder.holds({ 'a/b/c/': '', 'x/y': 'y' }, 'after createDirectory');
    },
  ),
  fileCase(
    {
      id: 'folder-stays',
      rule: 'A folder stays when its last entry is deleted or moved away.',
      seed: { 'a/file': '', 'b/file': 'moved', 'c/sub/': '' },
    },
    async (files, folder) => {
      await files.deleteFile(folder.at('a/file'));
      await files.moveFile(folder.at('b/file'), folder.at('file'));
      await files.deleteDirectory(folder.at('c/sub'));
      await folder.holds({ 'a/': '', 'b/': '', 'c/': '', file: 'moved' }, 'afterwards');
    },
  ),
  fileCase(
    { id: 'missing-parent', rule: 'A write below a missing folder is ENOENT, or else makes the folder.' },
    async (files, folder) => {
      const writing = files.writeFile(folder.at('a/b/file'), 'text');
      const isWritten = await writing.then(
        () => true,
        () => false,
      );
      if (!isWritten) await failsWith('the write', () => writing, 'ENOENT');
      await folder.holds(isWritten ? { 'a/b/file': 'text' } : {}, 'after the write');
    },
  ),
  fileCase(
    {
      id: 'delete-folder',
      rule: 'deleteDirectory removes all below a folder, and nothing that merely starts with its name.',
      seed: { 'a/file': '', 'a/b/c': '', 'a/void/': '', 'ab/file': 'spared', 'a.txt': 'spared' },
    },
    async (files, folder) => {
      await files.deleteDirectory(folder.at('a'), { recursive: true });
      await files.deleteDirectory(folder.at('never'), { recursive: true });
      await folder.holds({ 'ab/file': 'spared', 'a.txt': 'spared' }, 'after deleteDirectory');
    },
  ),
  fileCase(
    {
      id: 'delete-only-empty',
      rule: 'Without recursive, deleteDirectory removes an empty folder, and is ENOTEMPTY for any other.',
      seed: { 'a/file': 'spared', 'b/sub/': '', 'void/': '' },
    },
    async (files, folder) => {
      const remove = (name: string): Promise<void> => files.deleteDirectory(folder.at(name), { recursive: false });
      await failsWith('deleting a folder that holds a file', () => remove('a'), 'ENOTEMPTY');
      await failsWith('deleting a folder that holds a folder', () => remove('b'), 'ENOTEMPTY');
      await remove('void');
      await folder.holds({ 'a/file': 'spared', 'b/sub/': '' }, 'afterwards');
    },
  ),
  fileCase(
    {
      id: 'list',
      rule: "A listing gives each of a folder's own entries once, with its name, path and kind.",
      seed: TREE,
    },
    async (files, folder) => {
      const entries = await files.listDirectory(folder.at());
      same(
        'the name, path, isFile and isDirectory of each entry',
        entries.map((each) => [each.name, folder.relative(each.path), each.isFile, each.isDirectory]).sort(),
        [
          ['a.txt', 'a.txt', true, false],
          ['sub', 'sub', false, true],
          ['void', 'void', false, true],
        ],
      );
    },
  ),
  fileCase(
    { id: 'list-recursive', rule: 'A recursive listing gives every file and every folder once.', seed: TREE },
    async (files, folder) => {
      const entries = await files.listDirectory(folder.at(), { recursive: true });
      const expected = ['a.txt', 'sub', 'sub/b.txt', 'sub/deep', 'sub/deep/c.md', 'void'];
      same('the paths', entries.map(({ path }) => folder.relative(path)).sort(), expected);
    },
  ),
  fileCase(
    {
      id: 'list-filter',
      rule: 'A filter is matched against names, also inside the folders that it leaves out.',
      seed: TREE,
    },
    async (files, folder) => {
      const filters: IListOptions['filter'][] = ['*.txt', /^[ab]\.txt$/, ({ name }) => name.endsWith('.txt')];
      for (const filter of filters) {
        const entries = await files.listDirectory(folder.at(), { recursive: true, filter });
        same(`the names that ${show(filter)} lets pass`, entries.map(({ name }) => name).sort(), ['a.txt', 'b.txt']);
      }
    },
  ),
  fileCase(
    {
      id: 'stats',
      rule: 'Stats tell a file from a folder and give its size, in a listing too.',
      seed: { a: 'é', 'b/': '' },
    },
    async (files, folder) => {
      const asked = [await files.fileStat(folder.at('a')), await files.directoryStat(folder.at('b'))];
      const entries = await files.listDirectory(folder.at(), { includeStats: true });
      const listed = ['a', 'b'].map((name) => entries.find((entry) => entry.name === name)?.stats);
      for (const [source, [file, directory]] of Object.entries({ asked, listed })) {
        same(
          `the stats, ${source}`,
          [
            file?.size,
            file?.isFile,
            file?.isDirectory,
            file?.mtime instanceof Date,
            directory?.isFile,
            directory?.isDirectory,
          ],
          [2, true, false, true, false, true],
        );
      }
    },
  ),
  fileCase(
    { id: 'exists', rule: 'A file is no folder, and the start of a name is neither.', seed: { file: '', 'sub/a': '' } },
    async (files, folder) => {
      for (const [path, expected] of Object.entries({ file: true, fil: false, su: false, 'file/below': false })) {
        same(`fileExists(${show(path)})`, await files.fileExists(folder.at(path)), expected);
        same(`directoryExists(${show(path)})`, await files.directoryExists(folder.at(path)), false);
      }
    },
  ),
];

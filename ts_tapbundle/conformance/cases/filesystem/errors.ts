import type { ISmartFsProvider } from '../../../../ts/fs/index.js';
import type { Case } from '../../case.js';
import { failsWith, fileCase, type Workspace } from './workspace.js';

type Calls = (files: ISmartFsProvider, at: Workspace['at']) => Record<string, () => Promise<unknown>>;

const SEED = { file: 'text', 'folder/inner': 'text' };

/** Each of the calls fails with one of the codes, and none changes anything. */
function refused(id: string, rule: string, codes: string[], calls: Calls): Case {
  return fileCase({ id, rule, seed: SEED }, async (files, folder) => {
    for (const [what, call] of Object.entries(calls(files, folder.at))) await failsWith(what, call, ...codes);
    await folder.holds(SEED, 'after the refusals');
  });
}

export const errors: Case[] = [
  refused('enoent', 'What is missing is ENOENT.', ['ENOENT'], (files, at) => ({
    'reading a missing file': () => files.readFile(at('none')),
    'the stats of a missing file': () => files.fileStat(at('none')),
    'deleting a missing file': () => files.deleteFile(at('none')),
    'copying a missing file': () => files.copyFile(at('none'), at('file')),
    'moving a missing file': () => files.moveFile(at('none'), at('file')),
    'listing a missing folder': () => files.listDirectory(at('none')),
    'the stats of a missing folder': () => files.directoryStat(at('none')),
    'making one folder below a missing one': () => files.createDirectory(at('none/a'), { recursive: false }),
  })),
  refused('eisdir', 'A folder in the place of a file is EISDIR.', ['EISDIR'], (files, at) => ({
    'reading a folder': () => files.readFile(at('folder')),
    'writing to a folder': () => files.writeFile(at('folder'), 'text'),
    'appending to a folder': () => files.appendFile(at('folder'), 'text'),
    'moving a file onto a folder': () => files.moveFile(at('file'), at('folder')),
  })),
  refused(
    'unlink-folder',
    'deleteFile on a folder is EISDIR, or EPERM as on macOS.',
    ['EISDIR', 'EPERM'],
    (files, at) => ({
      'deleteFile on a folder': () => files.deleteFile(at('folder')),
    }),
  ),
  refused('enotdir', 'A file in the place of a folder is ENOTDIR.', ['ENOTDIR'], (files, at) => ({
    'listing a file': () => files.listDirectory(at('file')),
    'deleteDirectory on a file': () => files.deleteDirectory(at('file'), { recursive: false }),
    'reading below a file': () => files.readFile(at('file/a')),
    'writing below a file': () => files.writeFile(at('file/a'), 'text'),
    'writing far below a file': () => files.writeFile(at('file/a/b'), 'text'),
    'making a folder below a file': () => files.createDirectory(at('file/a'), { recursive: false }),
  })),
  refused('eexist', 'A new folder whose name is taken is EEXIST.', ['EEXIST'], (files, at) => ({
    'making one folder that exists': () => files.createDirectory(at('folder'), { recursive: false }),
    'making a folder in the place of a file': () => files.createDirectory(at('file'), { recursive: true }),
  })),
];

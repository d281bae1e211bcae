import { type ISmartFsProvider, SmartFs, type SmartFsTransaction } from '../../../../ts/fs/index.js';
import type { Case } from '../../case.js';
import { same } from '../../checks.js';
import { modeOf } from './files.js';
import { failsWith, fileCase, type Workspace } from './workspace.js';

const needsOfFiles: Case['needsOfFiles'] = ['supportsTransactions'];
const SEED = { written: 'w', appended: 'a', deleted: 'd', source: 's', copied: 'c', moved: 'm', target: 't' };

function everyChange(files: ISmartFsProvider, { at }: Workspace): SmartFsTransaction {
  const transaction = new SmartFs(files).transaction();
  transaction.file(at('written')).write('new');
  transaction.file(at('appended')).append('+');
  transaction.file(at('deleted')).delete();
  transaction.file(at('source')).copy(at('copied'));
  transaction.file(at('moved')).move(at('target'));
  return transaction;
}

/** Ends the transaction with a step that fails only once the others have run. */
function commitInVain(transaction: SmartFsTransaction, { at }: Workspace): Promise<void> {
  transaction.file(at('none')).copy(at('never'));
  return failsWith('a commit whose last step copies a missing file', () => transaction.commit(), 'ENOENT');
}

export const transactions: Case[] = [
  fileCase(
    { id: 'commit', rule: 'A transaction makes all of its changes, in their order.', needsOfFiles, seed: SEED },
    async (files, folder) => {
      const transaction = everyChange(files, folder);
      transaction.file(folder.at('written')).append('er');
      await transaction.commit();
      await folder.holds(
        { written: 'newer', appended: 'a+', source: 's', copied: 's', target: 'm' },
        'after the commit',
      );
    },
  ),
  fileCase(
    {
      id: 'rollback-content',
      rule: 'A failed transaction restores every file that it changed, targets included.',
      needsOfFiles,
      seed: SEED,
    },
    async (files, folder) => {
      await commitInVain(everyChange(files, folder), folder);
      await folder.holds(SEED, 'after the failure');
    },
  ),
  fileCase(
    {
      id: 'rollback-absence',
      rule: 'A failed transaction removes every file that it made.',
      needsOfFiles,
      seed: { a: 'a', 'void/': '' },
    },
    async (files, folder) => {
      const transaction = new SmartFs(files).transaction();
      transaction.file(folder.at('void/written')).write('new');
      transaction.file(folder.at('appended')).append('new');
      transaction.file(folder.at('a')).copy(folder.at('copied'));
      transaction.file(folder.at('a')).move(folder.at('moved'));
      await commitInVain(transaction, folder);
      await folder.holds({ a: 'a', 'void/': '' }, 'after the failure');
    },
  ),
  fileCase(
    {
      id: 'rollback-mode',
      rule: 'A failed transaction restores the mode of a file that it deleted.',
      needsOfFiles: ['supportsTransactions', 'supportsPermissions'],
    },
    async (files, folder) => {
      await files.writeFile(folder.at('a'), 'secret', { mode: 0o600 });
      await commitInVain(new SmartFs(files).transaction().file(folder.at('a')).delete(), folder);
      same('the mode', await modeOf(files, folder.at('a')), '600');
    },
  ),
];

import type { Case } from '../case.js';
import { same } from '../checks.js';
import { command } from './s3cli-terminal.js';

export const s3cliSync: Case[] = [
  command(
    'sync-up',
    'sync sends a tree, sends nothing when it is unchanged, and with --delete removes what is extra.',
    async (cli, store) => {
      await cli.write('tree/a.txt', 'one');
      await cli.write('tree/sub/é b.txt', 'two');
      await store.seed(['t/extra', 't2/spared']);
      await cli.run(['sync', 'tree', ':t', '--delete', '--yes']);
      same('the stored keys', await store.keys({ prefix: 't' }), ['t/a.txt', 't/sub/é b.txt', 't2/spared']);
      same('the stored text', await store.text('t/sub/é b.txt'), 'two');
      cli.written.length = 0;
      await cli.run(['sync', 'tree', ':t']);
      same('the keys that a second sync writes', cli.written, []);
    },
  ),
  command('sync-down', 'sync fetches a prefix, and then a change that keeps the size.', async (cli, store) => {
    await store.seed(['t/a', 't/sub/b', 't2/c']);
    await cli.run(['sync', ':t', 'tree']);
    same('the files in the folder', await cli.files('tree'), ['a', 'sub']);
    await store.put('t/a', 'new');
    await cli.run(['sync', ':t', 'tree']);
    same('the texts', [String(await cli.read('tree/a')), String(await cli.read('tree/sub/b'))], ['new', 't/sub/b']);
  }),
  command(
    'sync-two-way',
    'A two-way sync keeps both versions of a file that changed on both sides.',
    async (cli, store) => {
      const args = ['sync', 'tree', ':t', '--two-way'];
      await cli.write('tree/a.txt', 'first');
      await cli.run(args);
      await cli.write('tree/a.txt', 'changed here');
      await store.put('t/a.txt', 'changed there');
      await cli.run(args);
      const here = await Promise.all(
        (await cli.files('tree')).map(async (name) => String(await cli.read(`tree/${name}`))),
      );
      const there = await Promise.all((await store.keys({ prefix: 't/' })).map((key) => store.text(key)));
      const both = ['changed here', 'changed there'];
      same('the texts in the folder and in the store', [here.sort(), there.sort()], [both, both]);
    },
  ),
];

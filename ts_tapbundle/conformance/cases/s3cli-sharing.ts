import { type Case, NotApplicable } from '../case.js';
import { contains, holds, same } from '../checks.js';
import { command, Terminal } from './s3cli-terminal.js';
import { inScratchBucket, unlessForbidden } from './surroundings.js';

const DAY = 86_400_000;

export const s3cliSharing: Case[] = [
  command(
    'share',
    'share gives a link that downloads the file where presign is declared, and is refused elsewhere.',
    async (cli, store) => {
      await store.put('docs/a b.txt', 'text');
      const args = ['share', 'docs/a b.txt', '--download', '--expires', '5m'];
      if (!store.capabilities.presign) return cli.refuses(args, 'Unsupported');
      const [{ url = '' }] = await cli.json(...args);
      const response = await fetch(url);
      const download = [await response.text(), response.headers.get('content-disposition')];
      same('the text and its disposition', download, ['text', 'attachment; filename="a b.txt"']);
    },
  ),
  command(
    'push-public',
    'push --public gives a URL that works without keys, and stores nothing where there can be no URL.',
    async (cli, store) => {
      await cli.write('a.txt', 'open');
      const args = ['push', 'a.txt', '--public'];
      if (!store.capabilities.publicUrl) {
        await cli.refuses(args, 'Unsupported');
        return contains(store, {});
      }
      if (!store.capabilities.publicRead) throw new NotApplicable('does not declare publicRead');
      await unlessForbidden(store, () => store.put('trial', '', { public: true }));
      const [{ url = '' }] = await cli.json(...args);
      same('the text without keys', await (await fetch(url)).text(), 'open');
    },
  ),
  command(
    'push-expires',
    'push --expires makes the file due where expiry is declared, and stores nothing elsewhere.',
    async (cli, store, context) => {
      const args = ['push', 'a.txt', '--key', 'a', '--expires', '2d'];
      if (!store.capabilities.expiry) {
        await cli.write('a.txt', 'text');
        await cli.refuses(args, 'Unsupported');
        return contains(store, {});
      }
      await inScratchBucket(context, (scratch) => {
        async function steps(inScratch: Terminal): Promise<void> {
          await inScratch.write('a.txt', 'text');
          await inScratch.run(args);
          const { expiresAt, lastModified } = await scratch.head('a');
          const days = (Number(expiresAt) - Number(lastModified)) / DAY;
          holds('the days that the file is kept', days, 'from 2 to 3', days >= 2 && days <= 3);
        }
        return Terminal.with(scratch, steps, { ownsBucket: true });
      });
    },
  ),
];

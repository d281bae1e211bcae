import { randomBytes } from 'node:crypto';
import { KIB, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { holds, same, sameBytes } from '../checks.js';
import { command, Terminal } from './s3cli-terminal.js';
import { adminOf } from './surroundings.js';

export const s3cliFiles: Case[] = [
  command('info', "info gives an object's key, size and etag, whichever tool wrote it.", async (cli, store) => {
    const { etag } = await store.put('from/elsewhere', 'four');
    const shown = (await cli.json('info', 'from/elsewhere')).map((file) => [file.id, file.key, file.size, file.etag]);
    same('what info shows', shown, [[null, 'from/elsewhere', 4, etag]]);
  }),
  command('copy', 'copy leaves its source, and replaces a file only with --force.', async (cli, store) => {
    await store.seed(['a', 'b']);
    await cli.run(['copy', 'a', 'b'], { exitCode: 1 });
    same('the text that was there', await store.text('b'), 'b');
    await cli.run(['copy', 'a', 'b', '--force']);
    same('the texts of the source and the copy', [await store.text('a'), await store.text('b')], ['a', 'a']);
  }),
  command('move', 'A moved file keeps its ID and leaves its old key.', async (cli, store) => {
    const id = await cli.push('a.txt', 'text', '--key', 'old/a.txt');
    await cli.run(['move', id, 'new/']);
    same('the output of cat', String(await cli.cat(id)), 'text');
    same(
      'whether the old and the new key exist',
      [await store.exists('old/a.txt'), await store.exists('new/a.txt')],
      [false, true],
    );
  }),
  command(
    'encryption',
    'An encrypted file is stored unreadable, comes back whole, and is refused once changed.',
    async (cli, store) => {
      const plain = noise(100 * KIB);
      await cli.write('secret.key', randomBytes(32).toString('hex'));
      cli.env.S3CLI_KEY_FILE = 'secret.key';
      await cli.push('a.bin', plain, '--key', 'a', '--encrypt');
      const stored = Buffer.from(await store.bytes('a'));
      same(
        'whether the stored object holds the plain bytes',
        stored.includes(Buffer.from(plain.subarray(0, 32))),
        false,
      );
      sameBytes('the output of cat', await cli.cat('a'), plain);
      stored[stored.length - 1] ^= 1;
      await store.put('a', stored, store.capabilities.metadata ? { metadata: (await store.head('a')).metadata } : {});
      await cli.run(['pull', 'a', '--output', 'out.bin'], { exitCode: 1 });
      same('whether the changed file was saved', (await cli.files()).includes('out.bin'), false);
    },
  ),
  {
    id: 'bucket',
    rule: 'bucket creates and lists a bucket where buckets is declared, and is refused elsewhere.',
    run(store, context) {
      const admin = adminOf(context);
      const name = `tstest-conformance-${randomBytes(6).toString('hex')}`;
      async function steps(cli: Terminal): Promise<void> {
        if (!store.capabilities.buckets) return cli.refuses(['bucket', 'create', name], 'Unsupported');
        try {
          await cli.run(['bucket', 'create', name]);
          const isListed = (await cli.json('bucket', 'list')).some((bucket) => bucket.name === name);
          holds('whether bucket list shows the new bucket', isListed, 'true', isListed);
        } finally {
          await admin.remove(name).catch(() => {});
        }
      }
      return Terminal.with(store, steps, { admin });
    },
  },
];

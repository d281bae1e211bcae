import { KIB, noise } from '../bodies.js';
import type { Case } from '../case.js';
import { contains, same, sameBytes } from '../checks.js';
import { s3cliFiles } from './s3cli-files.js';
import { s3cliSharing } from './s3cli-sharing.js';
import { s3cliSync } from './s3cli-sync.js';
import { command } from './s3cli-terminal.js';

const BINARY = noise(100 * KIB);

export const s3cli: Case[] = [
  command('push-pull', 'A pushed file is pulled by its ID, with its name and its bytes.', async (cli) => {
    await cli.run(['pull', await cli.push('résumé 1.bin', BINARY), '--output', 'out/']);
    sameBytes('the pulled file', await cli.read('out/résumé 1.bin'), BINARY);
  }),
  command('push-key', 'A push to a key replaces the object there.', async (cli, store) => {
    await cli.push('a.txt', 'the first and longer text', '--key', 'docs/a.txt');
    await cli.push('a.txt', 'second', '--key', 'docs/a.txt');
    same('the stored text', await store.text('docs/a.txt'), 'second');
    same(
      'the files that ls shows',
      (await cli.ls()).map(({ key }) => key),
      ['docs/a.txt'],
    );
  }),
  command('push-stdin', 'A push from stdin stores every chunk.', async (cli, store) => {
    await cli.run(['push', '-', '--key', 'piped'], { stdin: [BINARY.slice(0, 1000), BINARY.slice(1000)] });
    sameBytes('the stored object', await store.bytes('piped'), BINARY);
  }),
  command('push-empty', 'An empty file can be pushed and printed.', async (cli) => {
    sameBytes('the output of cat', await cli.cat(await cli.push('empty', '')), new Uint8Array());
  }),
  {
    ...command('push-attributes', 'A push stores the guessed type and the given metadata.', async (cli, store) => {
      await cli.push('a.json', '{}', '--key', 'a', '--metadata', '{"source":"cli"}');
      const { contentType, metadata } = await store.head('a');
      same('the attributes', [contentType, metadata.source], ['application/json', 'cli']);
    }),
    needs: ['metadata', 'contentHeaders'],
  },
  command('cat', "cat prints an object's bytes and nothing else.", async (cli, store) => {
    await store.put('from/elsewhere', BINARY);
    sameBytes('the output of cat', await cli.cat('from/elsewhere'), BINARY);
  }),
  command('cat-id-start', 'The start of an ID finds its file.', async (cli) => {
    const id = await cli.push('a.txt', 'text');
    same('the output of cat', String(await cli.cat(id.slice(0, 6))), 'text');
  }),
  command('pull-missing', 'A pull of a missing key fails as NotFound and leaves no file.', async (cli) => {
    await cli.refuses(['pull', 'no/such.txt'], 'NotFound');
    same('the files in the folder', await cli.files(), []);
  }),
  command('ls', "ls shows pushed files and other tools' objects, and none of its own records.", async (cli, store) => {
    const id = await cli.push('a.txt', 'four');
    await store.put('b/c.txt', 'sixsix');
    same(
      'the files that ls shows',
      (await cli.ls()).map((file) => [file.id, file.name, file.size]),
      [
        [id, 'a.txt', 4],
        [null, 'c.txt', 6],
      ],
    );
  }),
  command('ls-folder', 'ls of a folder shows all below it and nothing beside it.', async (cli, store) => {
    await store.seed(['logs/a', 'logs/old/b', 'logs2/c', 'z']);
    same(
      'the files that ls shows',
      (await cli.ls('logs/')).map(({ key }) => key),
      ['logs/a', 'logs/old/b'],
    );
  }),
  command('rm', 'rm removes a file and the record of its ID, and nothing else.', async (cli, store) => {
    await store.seed(['spared']);
    await cli.run(['rm', await cli.push('a.txt', 'text'), '--yes']);
    await contains(store, { spared: 'spared' });
  }),
  command('rm-missing', 'rm fails for a missing key and still removes the others.', async (cli, store) => {
    await store.seed(['a.txt', 'a.txt.bak']);
    await cli.run(['rm', 'no/such.txt', 'a.txt', '--yes'], { exitCode: 1 });
    await contains(store, { 'a.txt.bak': 'a.txt.bak' });
  }),
  ...s3cliFiles,
  ...s3cliSharing,
  ...s3cliSync,
];

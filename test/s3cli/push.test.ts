import { randomBytes } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { parse } from 'yaml';
import { ObjectStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createProvider } from '../conformance/minimal-provider.js';
import { createCli } from './harness.js';

tap.test('a file gets a Crockford ID, a key made from it, and a type by its extension', async () => {
  const cli = await createCli();
  await writeFile(join(cli.cwd, 'my video.mp4'), 'frames');
  const { code, stdout, stderr } = await cli.run(['push', 'my video.mp4']);
  const [, id] = /^✓ Uploaded: ([0-9a-hjkmnp-tv-z]{12}) \(my video\.mp4, 6 B\)\n$/.exec(stdout);
  expect([code, stderr]).toEqual([0, '']);
  expect((await cli.store.head(`uploads/${id}.mp4`)).contentType).toEqual('video/mp4');
});

tap.test('a file of several megabytes comes back byte for byte', async () => {
  const cli = await createCli();
  const bytes = randomBytes(3_000_001);
  const { id } = await cli.push('big.bin', bytes);
  expect((await cli.run(['cat', id])).bytes.equals(bytes)).toBeTrue();
});

tap.test('stdin is stored at the chosen key, with the given attributes', async () => {
  const cli = await createCli();
  const flags = ['-t', 'text/x-log', '--cache-control', 'no-store', '-m', '{"source":"cli","run":7}'];
  await cli.run(['up', '-', '--key', 'logs/a', ...flags], { input: 'piped' });
  const object = await cli.store.get('logs/a');
  expect(object).toMatchObject({ contentType: 'text/x-log', cacheControl: 'no-store' });
  expect([await object.text(), object.metadata]).toMatchObject(['piped', { source: 'cli', run: '7' }]);
});

tap.test('each output format carries the ID', async () => {
  const cli = await createCli();
  const print = async (format) => (await cli.run(['push', '-', '--key', 'a', '-o', format])).stdout;
  const id = (await print('short')).trim();
  expect([id.length, JSON.parse(await print('json'))[0].id, parse(await print('yaml'))[0].id]).toEqual([12, id, id]);
});

tap.test('a file that cannot be read is reported, and the others are still pushed', async () => {
  const cli = await createCli();
  await writeFile(join(cli.cwd, 'a.txt'), 'a');
  await mkdir(join(cli.cwd, 'folder'));
  const { code, stdout, stderr } = await cli.run(['push', 'gone', 'folder', 'a.txt', '--key', 'docs/', '--json']);
  expect([code, JSON.parse(stdout).map(({ key }) => key)]).toEqual([1, ['docs/a.txt']]);
  const errors = stderr.trim().split('\n');
  expect(errors.map((line) => JSON.parse(line).error.code).sort()).toEqual(['FileNotFound', 'NotAFile']);
});

for (const args of [
  ['a', 'b', '--key', 'one'],
  ['x/a', 'y/a', '--key', 'docs/'],
  ['-', '-'],
  ['-', '--key', ''],
  ['-', '--key', '.s3cli/v1/ids/x'],
  ['-', '--metadata', '[1]'],
  ['-', '--metadata', '{"a":{}}'],
]) {
  tap.test(`push ${args.join(' ')} is wrong usage and stores nothing`, async () => {
    const cli = await createCli();
    expect((await cli.run(['push', ...args])).code).toEqual(2);
    expect((await cli.store.list()).objects).toEqual([]);
  });
}

tap.test('input that breaks off leaves neither an object nor an ID', async () => {
  const cli = await createCli();
  async function* broken() {
    yield 'half';
    throw new Error('the pipe broke');
  }
  const { code, stderr } = await cli.run(['push', '-'], { stdin: Readable.from(broken()) });
  expect([code, (await cli.store.list()).objects]).toEqual([1, []]);
  expect(stderr).toInclude('the pipe broke');
});

tap.test('names and IDs need no capability, and an option that does is refused', async () => {
  const cli = await createCli({ store: new ObjectStore(createProvider()) });
  const { id } = await cli.push('a.txt', 'a');
  expect(await cli.json('ls')).toMatchObject([{ id, name: 'a.txt' }]);
  expect((await cli.run(['push', '-', '-t', 'text/plain', '--json'])).stderr).toInclude('"code":"Unsupported"');
});

export default tap.start();

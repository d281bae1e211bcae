import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';
import { onLocal, onS3, PLACES } from './places.js';
import { before } from './sync-support.js';

for (const [name, open] of PLACES) {
  tap.test(`on ${name}, a move keeps a source that is replaced just before its delete`, async () => {
    const { store } = await open();
    await store.put('a', 'old');
    before(store, 'delete', 'a', () => store.put('a', 'newer'));
    const cli = await createCli({ store });
    const { code, stderr } = await cli.run(['move', 'a', 'b', '--json']);
    expect([code, JSON.parse(stderr).error.code]).toEqual([1, 'ObjectChanged']);
    before(store, 'delete', 'a', () => store.put('a', 'the newest'));
    await store.move('a', 'c');
    const texts = await Promise.all(['a', 'b', 'c'].map(async (key) => (await store.get(key)).text()));
    expect(texts).toEqual(['the newest', 'old', 'newer']);
  });
}

tap.test('-p before a word that is no file, or is a profile, is refused and nothing is stored', async () => {
  const cli = await onS3();
  await cli.configure('[profile.docs]\nprovider = "local"\n');
  for (const name of ['a.txt', 'docs']) writeFileSync(join(cli.cwd, name), 'x');
  for (const line of ['push a.txt -p work', 'up -p work a.txt', 'push a.txt -vp work', 'push a.txt -p docs']) {
    expect(await cli.fail(...line.split(' '))).toMatchObject({ exit: 2, help: expect.stringMatching(/--profile/) });
  }
  expect((await cli.store.list()).objects).toEqual([]);
  const [{ id, url }] = await cli.json('push', '-p', 'a.txt');
  expect(await cli.fail('share', id, '-p', 'work')).toMatchObject({ exit: 2, stdout: '' });
  expect(await cli.json('share', '-p', id)).toMatchObject([{ url }]);
});

tap.test('a change of settings that turns to AWS unasked says so, once', async () => {
  const cli = await createCli();
  const warns = async (line) => /Warning: .*AWS/.test((await cli.run(['config', ...line.split(' ')])).stderr);
  const steps = {
    'set bucket q': true,
    'set bucket r': false,
    'set endpoint http://127.0.0.1:1': false,
    'unset endpoint': true,
    'set provider local': false,
    'set provider aws': false,
  };
  for (const [line, expected] of Object.entries(steps)) expect([line, await warns(line)]).toEqual([line, expected]);
});

tap.test('a ✓ line is on stdout where it gives a new ID or key, and otherwise on stderr', async () => {
  const cli = await onLocal();
  writeFileSync(join(cli.cwd, 'a'), 'x');
  const onStdout = { 'push a -k a': true, 'copy a b': true, 'move b c': true, 'pull c': false, 'rm c -y': false };
  for (const [line, expected] of Object.entries({ ...onStdout, 'sync . :up': false })) {
    const { stdout, stderr } = await cli.run(line.split(' '));
    expect([line, stdout.includes('✓'), stderr.includes('✓')]).toEqual([line, expected, !expected]);
  }
});

tap.test('every error code in the source is in the docs', () => {
  const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
  const source = readdirSync(fileURLToPath(new URL('../../ts/s3cli', import.meta.url)), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => read(`ts/s3cli/${name.replaceAll('\\', '/')}`))
    .join('');
  const own = source.matchAll(/(?:new CliError\(|explain\(|failure: (?:'\w+' \|)?)\s*'([A-Z]\w+)'/g);
  const ofStorage = read('ts/storage/storage-error.ts').matchAll(/^ {2}\| '(\w+)'/gm);
  const codes = new Set([...own, ...ofStorage].map(([, code]) => code));
  const docs = read('docs/s3cli-errors.md') + read('docs/storage.md');
  expect(codes.size).toBeGreaterThan(40);
  expect([...codes].filter((code) => !docs.includes(`\`${code}\``))).toEqual([]);
});

export default tap.start();

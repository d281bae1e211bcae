import { lstat, open, readdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { localName } from '../../ts/s3cli/transfer/local-name.js';
import { planFile, saveFile } from '../../ts/s3cli/transfer/save-file.js';
import { ObjectStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { createProvider } from '../conformance/minimal-provider.js';
import { createCli, plantId } from './harness.js';

const read = (...path) => readFile(join(...path), 'utf8');

tap.test('pull restores the original name, by ID and by key, however long', async () => {
  const cli = await createCli();
  const long = `${'ß'.repeat(100)}.txt`;
  const files = [await cli.push('a b.txt', '1'), await cli.push(long, '2'), await cli.push('c.txt', '3', '-k', 'd/e')];
  const { code, stdout } = await cli.run(['pull', files[0].id, files[1].key, 'd/e', '-o', 'new/']);
  expect([code, stdout]).toEqual([0, '']);
  expect(await Promise.all(['a b.txt', long, 'c.txt'].map((name) => read(cli.cwd, 'new', name)))).toEqual([
    '1',
    '2',
    '3',
  ]);
});

tap.test("an object that another tool wrote or replaced takes its key's last segment as its name", async () => {
  const cli = await createCli();
  await cli.push('mine.txt', 'old', '--key', 'docs/replaced.txt');
  await cli.store.put('docs/replaced.txt', 'new');
  await cli.store.put('docs/theirs.txt', 'theirs');
  await cli.json('download', 'docs/replaced.txt', 'docs/theirs.txt');
  expect((await readdir(cli.cwd)).sort()).toEqual(['replaced.txt', 'theirs.txt']);
});

tap.test('an existing file is overwritten only with --force', async () => {
  const cli = await createCli();
  await cli.store.put('a', 'remote');
  await writeFile(join(cli.cwd, 'a'), 'local');
  expect([(await cli.run(['pull', 'a'])).code, await read(cli.cwd, 'a')]).toEqual([1, 'local']);
  expect([(await cli.run(['pull', 'a', '--force'])).code, await read(cli.cwd, 'a')]).toEqual([0, 'remote']);
});

tap.test('a file that appears during the download is not overwritten', async () => {
  const { cwd } = await createCli();
  async function* source() {
    await writeFile(join(cwd, 'a'), 'local');
    yield Buffer.from('remote');
  }
  await expect(saveFile(await planFile({ root: cwd, path: 'a' }, false), source())).rejects.toThrow('already exists');
  expect([await readdir(cwd), await read(cwd, 'a')]).toEqual([['a'], 'local']);
});

tap.test('a new file is flushed before it gets its name', async () => {
  const cli = await createCli();
  await cli.store.put('a', 'remote');
  const handle = await open(join(cli.root, 'any'), 'w');
  await handle.close();
  const prototype = Object.getPrototypeOf(handle);
  const { datasync } = prototype;
  onScopeEnd(() => Object.assign(prototype, { datasync }));
  const names = [];
  prototype.datasync = async function () {
    await datasync.call(this);
    names.push(...(await readdir(cli.cwd)));
  };
  await cli.json('pull', 'a');
  expect(names.join()).toMatch(/^\.s3cli-[^,]+\.part$/);
});

tap.test('two files of one name do not overwrite each other, even with --force', async () => {
  const cli = await createCli();
  await cli.store.put('x/a', 'first');
  await cli.store.put('y/a', 'second');
  expect([(await cli.run(['pull', 'x/a', 'y/a', '--force'])).code, await read(cli.cwd, 'a')]).toEqual([1, 'first']);
});

tap.test('no key or recorded name leads out of the target folder', async () => {
  const cli = await createCli();
  const keys = ['../a', `${cli.root}/b`, '..\\c', 'x/..', 'folder/'];
  for (const key of [...keys, 'uploads/abc000000001']) await cli.store.put(key, 'x');
  await plantId(cli.store, 'abc000000001', 'uploads/abc000000001', '../d');
  const { stderr } = await cli.run(['pull', ...keys, 'abc000000001', '--json']);
  expect(stderr.match(/InvalidName/g)).toHaveLength(2);
  expect([await readdir(cli.root), (await readdir(cli.cwd)).sort()]).toEqual([['work'], ['a', 'b', 'c', 'd']]);
});

tap.test('a symbolic link is never written through', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'links need extra rights on Windows');
  const cli = await createCli();
  await cli.store.put('a', 'remote');
  await symlink(join(cli.root, 'outside'), join(cli.cwd, 'a'));
  expect((await cli.run(['pull', 'a'])).code).toEqual(1);
  await cli.json('pull', 'a', '--force');
  expect([await readdir(cli.root), (await lstat(join(cli.cwd, 'a'))).isFile()]).toEqual([['work'], true]);
});

tap.test('names that Windows reserves are made plain there', async () => {
  const names = ['NUL.txt', 'a:stream', 'end.', 'console.txt'];
  expect(names.map((name) => localName(name, 'win32'))).toEqual(['_NUL.txt', 'a_stream', 'end_', 'console.txt']);
});

for (const [ending, code] of [
  ['breaks off', 1],
  ['is interrupted', 130],
]) {
  tap.test(`a download that ${ending} leaves the old file and nothing else`, async () => {
    const provider = createProvider();
    const interrupt = new AbortController();
    async function* body() {
      yield Buffer.from('rem');
      if (code === 130) interrupt.abort();
    }
    const get = async (key) => ({ info: await provider.head(key, {}), body: body() });
    const cli = await createCli({ store: new ObjectStore({ ...provider, get }), signal: interrupt.signal });
    await cli.store.put('a', 'remote');
    await writeFile(join(cli.cwd, 'a'), 'local');
    expect((await cli.run(['pull', 'a', '--force'])).code).toEqual(code);
    expect([await readdir(cli.cwd), await read(cli.cwd, 'a')]).toEqual([['a'], 'local']);
  });
}

export default tap.start();

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { exclusion } from '../../ts/s3cli/sync/exclusion.js';
import { parsePlace } from '../../ts/s3cli/sync/parse-place.js';
import { StorageError } from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { BOTH, DELETE, DOWN, machine, patchFs, stored, UP } from './sync-support.js';

const FILES = { 'a.txt': 'one', 'sub/größe b': 'two', empty: '' };
const onLinux = process.platform === 'linux' ? tap : tap.skip;

tap.test('a store is told from a folder by the text alone, and unclear commands are refused', async () => {
  expect(['a', './a:b', ':', 'w:x/y', 's3://b/p'].map((text) => parsePlace(text, 'linux'))).toEqual([
    { folder: 'a' },
    { folder: './a:b' },
    { profile: undefined, prefix: '' },
    { profile: 'w', prefix: 'x/y/' },
    { url: 's3://b/p', prefix: '' },
  ]);
  expect(parsePlace('C:\\data', 'win32')).toEqual({ folder: 'C:\\data' });
  const here = await machine({}, FILES);
  const wrong = ['dir other', 'dir :/p', 'dir :../p', 'dir :.s3cli', ':a :a/b', ':a :b --two-way', 'dir file:.'];
  for (const line of [...wrong, 'dir :p --delete', 'dir nobody:p', 'dir s3://key:secret@b']) {
    expect([line, (await here.sync(line.split(' '))).code]).toEqual([line, 2]);
  }
  expect(await stored(here.store, '')).toEqual({});
});

tap.test('exclusions read as in .gitignore', async () => {
  const excluded = exclusion(['*.tmp', 'build/', '/top', 'docs/*.pdf', 'Copy (1)']);
  const out = ['a/.b.tmp', 'x/build/y', 'top/z', 'docs/a.pdf', 'Copy (1)'];
  expect([...out, 'build', 'x/top', 'x/docs/a.pdf'].filter(excluded)).toEqual(out);
  expect(['a1', 'b1'].filter(exclusion(['[!a]*']))).toEqual(['b1']);
  expect(['1 (old).txt', '1 old.txt'].filter(exclusion(['* (old).txt']))).toEqual(['1 (old).txt']);
});

tap.test('a tree goes up to the local store and down again, and only changes move', async () => {
  const here = await machine({ store: undefined }, FILES);
  expect((await here.sync(UP, '--dry-run')).changes).toHaveLength(3);
  expect(fs.existsSync(here.stateFolder)).toBeFalse();
  expect((await here.sync(UP)).changes).toEqual(['upload a.txt', 'upload empty', 'upload sub/größe b']);
  expect((await here.sync(UP)).changes).toEqual([]);
  here.write('a.txt', 'ONE');
  expect((await here.sync(UP)).changes).toEqual(['upload a.txt']);
  here.remove('.');
  await here.sync(DOWN);
  expect(here.tree()).toEqual({ ...FILES, 'a.txt': 'ONE' });
  expect((await here.sync(DOWN)).changes).toEqual([]);
});

tap.test('on S3 a file is one request, and another machine finds the tree unchanged without reading it', async () => {
  const s3 = await fixtures.s3Server();
  const files = { ...FILES, large: randomBytes(9_000_000) };
  const [here, there] = [
    await machine({ store: undefined, env: s3.env }, FILES),
    await machine({ store: undefined, env: s3.env }, files),
  ];
  await here.sync(UP);
  expect(['PutObject', 'HeadObject', 'ListObjectsV2'].map((name) => s3.requests.count(name))).toEqual([3, 0, 1]);
  await s3.store.put('p/large', files.large);
  expect(await there.sync(BOTH)).toMatchObject({ code: 0, changes: [] });
  expect(s3.requests.count('GetObject')).toEqual(0);
  there.write('large', randomBytes(9_000_000));
  expect((await there.sync(BOTH)).changes).toEqual(['upload large']);
  await here.sync(DOWN);
  expect(fs.readFileSync(join(here.dir, 'large')).equals(fs.readFileSync(join(there.dir, 'large')))).toBeTrue();
});

tap.test('with encryption, another machine finds the tree unchanged without reading it', async () => {
  const env = { S3CLI_ENCRYPT: 'true', S3CLI_PASSPHRASE: 'correct horse battery' };
  const here = await machine({ env }, FILES);
  const there = await machine({ env, store: here.store }, FILES);
  await here.sync(UP);
  expect((await here.store.head('p/a.txt')).size).toBeGreaterThan(3);
  expect((await here.store.head('p/a.txt')).metadata['s3cli-sync']).toMatch(/^1:hmac:/);
  const get = here.store.get.bind(here.store);
  const read = [];
  here.store.get = (key, options) => read.push(key) && get(key, options);
  expect(await there.sync(BOTH)).toMatchObject({ code: 0, changes: [] });
  expect(read.filter((key) => key.startsWith('p/'))).toEqual([]);
  there.remove('sub');
  await there.sync(DOWN);
  expect(there.tree()).toEqual(FILES);
});

tap.test('--delete asks, spares what is excluded, and takes the IDs along', async () => {
  const here = await machine({}, { a: '1' });
  await here.push('gone', 'x', '--key', 'p/gone');
  await here.store.put('p/keep.log', 'x');
  await here.store.put('pp/other', 'x');
  const args = ['sync', ...UP, '--delete', '--exclude', '*.log'];
  expect((await here.run(args, { terminal: true, input: 'n\n' })).code).toEqual(1);
  expect(Object.keys(await stored(here.store))).toEqual(['gone', 'keep.log']);
  expect((await here.run(args, { terminal: true, input: 'y\n' })).code).toEqual(0);
  expect(Object.keys(await stored(here.store, ''))).toEqual(['p/a', 'p/keep.log', 'pp/other']);
  here.write('d/mine.log', 'x');
  here.write('e/extra', 'x');
  await here.sync(DOWN, DELETE, '--exclude', '*.log');
  expect([here.tree(), fs.existsSync(join(here.dir, 'e'))]).toEqual([{ a: '1', 'd/mine.log': 'x' }, false]);
});

tap.test('a large deletion takes its IDs along too', async () => {
  const here = await machine({}, { a: '1' });
  await here.push('x', 'x');
  await here.push('y', 'y', '--key', 'y');
  for (let n = 0; n < 30; n++) await here.store.put(`other/${n}`, 'x');
  await here.sync('dir', ':', DELETE);
  expect(await stored(here.store, '')).toEqual({ a: '1' });
});

tap.test('a missing or empty source, or a listing that fails, deletes nothing', async () => {
  const here = await machine({}, FILES);
  await here.sync(UP);
  fs.mkdirSync(join(here.cwd, 'unmounted'));
  expect((await here.sync('missing', ':p', DELETE)).errors).toEqual(['FileNotFound']);
  expect((await here.sync('unmounted', ':p', DELETE)).errors).toEqual(['EmptySide']);
  expect((await here.sync(':typo', 'dir', DELETE)).errors).toEqual(['EmptySide']);
  expect((await here.sync(':typo', ':p', DELETE)).errors).toEqual(['EmptySide']);
  const list = here.store.list.bind(here.store);
  here.store.list = (options) =>
    options.cursor ? Promise.reject(new StorageError('Unavailable', 'down')) : list({ ...options, limit: 1 });
  for (const way of [UP, DOWN, BOTH]) expect((await here.sync(way, DELETE)).errors).toEqual(['Unavailable']);
  here.store.list = list;
  expect([here.tree(), await stored(here.store)]).toEqual([FILES, FILES]);
  expect((await here.sync('unmounted', ':p', DELETE, '--allow-empty')).changes).toHaveLength(3);
});

onLinux.test('no key leaves the folder or passes through a link, and links and pipes are left alone', async () => {
  const here = await machine();
  const outside = join(here.cwd, 'outside');
  fs.mkdirSync(outside);
  fs.writeFileSync(join(outside, 'secret'), 's');
  fs.symlinkSync(outside, join(here.dir, 'link'));
  execFileSync('mkfifo', [join(here.dir, 'pipe')]);
  const bad = ['../outside/x', `${outside}/y`, 'link/z', 'pipe', 'a//b', 'full/'];
  for (const key of [...bad, 'fine']) await here.store.put(`p/${key}`, 'x');
  const result = await here.sync(DOWN, DELETE);
  expect([result.code, result.errors]).toEqual([1, bad.map(() => 'InvalidName')]);
  expect([here.tree(), fs.readdirSync(outside)]).toEqual([{ fine: 'x' }, ['secret']]);
  expect((await here.sync(UP, DELETE)).code).toEqual(0);
  expect(Object.keys(await stored(here.store))).toEqual(['fine', 'link/z', 'pipe']);
});

tap.test('keys that a disk cannot hold together are reported, and the rest is synced', async () => {
  const here = await machine();
  const fold = (path) =>
    String(path).startsWith(here.dir) ? here.dir + path.slice(here.dir.length).toLowerCase() : path;
  for (const name of ['lstatSync', 'mkdirSync']) patchFs(name, (real) => (path, options) => real(fold(path), options));
  patchFs('linkSync', (real) => (from, to) => real(from, fold(to)));
  here.write('c', 'c');
  here.write('d/x', 'd/x');
  for (const key of ['a', 'a/b', 'C', 'c', 'D/y', 'd/x', 'z']) await here.store.put(`p/${key}`, key);
  for (const way of [DOWN, BOTH, BOTH]) {
    const result = await here.sync(way, DELETE);
    expect([result.code, result.errors]).toEqual([1, ['InvalidName', 'InvalidName', 'InvalidName']]);
  }
  expect(here.tree()).toMatchObject({ c: 'c', 'd/x': 'd/x', z: 'z' });
  expect(Object.keys(await stored(here.store))).toHaveLength(7);
});

tap.test('a file and a folder trade places in one run', async () => {
  const here = await machine({}, { a: '1', 'b/c': '2' });
  for (const key of ['a/x', 'b']) await here.store.put(`p/${key}`, key);
  expect((await here.sync(DOWN, DELETE)).code).toEqual(0);
  expect(here.tree()).toEqual({ 'a/x': 'a/x', b: 'b' });
});

tap.test('folder markers and .s3cli/ are neither synced nor deleted', async () => {
  const here = await machine({}, { a: '1', '.s3cli/config.toml': 'secret' });
  await here.store.put('sub/', '');
  await here.store.put('.s3cli/v1/ids/x', '{}');
  expect((await here.sync('dir', ':', DELETE)).changes).toEqual(['upload a']);
  expect(await here.sync(':', 'dir', DELETE)).toMatchObject({ code: 0, changes: [] });
});

onLinux.test('two spellings of a name are one file, unless a side has both', async () => {
  const [composed, decomposed] = ['\u00e9', 'e\u0301'];
  const here = await machine({}, { [decomposed]: '1' });
  await here.store.put(`p/${composed}`, '1');
  expect((await here.sync(BOTH, DELETE)).changes).toEqual([]);
  here.write(decomposed, '2');
  await here.sync(BOTH, DELETE);
  expect(await stored(here.store)).toEqual({ [composed]: '2' });
  here.write(composed, '3');
  await here.sync(BOTH, DELETE);
  expect(await stored(here.store)).toEqual({ [composed]: '3', [decomposed]: '2' });
});

tap.test('what is below an unreadable folder is not taken for deleted', async () => {
  const here = await machine({}, FILES);
  await here.sync(BOTH);
  patchFs('readdirSync', (real) => (path, options) => {
    if (path !== join(here.dir, 'sub')) return real(path, options);
    throw Object.assign(new Error('EACCES: permission denied'), { code: 'EACCES', syscall: 'scandir' });
  });
  for (const way of [UP, BOTH]) expect(await here.sync(way, DELETE)).toMatchObject({ code: 1, changes: [] });
  expect(await stored(here.store)).toEqual(FILES);
});

tap.test("a server's data moves to another with its metadata and IDs, once", async () => {
  const [old, next] = [await fixtures.s3Server(), await fixtures.s3Server()];
  const here = await machine({ store: undefined, env: old.env });
  const { S3CLI_ENDPOINT, S3CLI_BUCKET, S3CLI_ACCESS_KEY, S3CLI_SECRET_KEY } = next.env;
  fs.mkdirSync(join(here.home, '.s3cli'), { recursive: true });
  fs.writeFileSync(
    join(here.home, '.s3cli', 'config.toml'),
    `[profile.next]\nendpoint="${S3CLI_ENDPOINT}"\nbucket="${S3CLI_BUCKET}"\naccess_key="${S3CLI_ACCESS_KEY}"\nsecret_key="${S3CLI_SECRET_KEY}"`,
    { mode: 0o600 },
  );
  const { id } = await here.push('pushed.txt', 'by ID');
  const attributes = { contentType: 'text/x-a', cacheControl: 'no-cache', metadata: { owner: 'zoë' } };
  await old.store.put('a', 'one', attributes);
  await old.store.put('marker/', '');
  await next.store.put('stale', 'x');
  expect((await here.sync(':', 'next:', DELETE)).changes).toHaveLength(4);
  expect(await next.store.head('a')).toMatchObject(attributes);
  expect(await stored(next.store, '')).toEqual(await stored(old.store, ''));
  expect((await (await machine({ store: undefined, env: next.env })).run(['cat', id])).stdout).toEqual('by ID');
  expect((await here.sync(':', 'next:')).changes).toEqual([]);
  await old.store.put('a', 'one', { metadata: { owner: 'new' } });
  expect((await here.sync(':', 'next:')).changes).toEqual(['copy a']);

  const url = `s3://${old.bucket}?endpoint=${old.env.S3CLI_ENDPOINT}`;
  expect(await here.sync(url, 'file:copy')).toMatchObject({ code: 0, errors: [] });
  fs.rmSync(here.stateFolder, { recursive: true });
  expect((await here.sync(url, 'file:copy')).changes).toEqual([]);
  expect(fs.readFileSync(join(here.cwd, 'copy', 'a'), 'utf8')).toEqual('one');
});

export default tap.start();

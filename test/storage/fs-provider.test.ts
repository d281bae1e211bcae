import { fork } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SmartFsProviderNode } from '../../ts/fs/index.js';
import { openStore } from '../../ts/storage/index.js';
import { hashName } from '../../ts/storage/providers/fs/bookkeeping.js';
import { faultInNames } from '../../ts/storage/providers/fs/key-path.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { mapFileSystem } from './map-file-system.js';
import { codeOf, failureOf, keysOf, patterned, textOf } from './outcomes.js';
import { scratchFolder } from './scratch-folder.js';

async function open(config = {}) {
  const root = scratchFolder();
  return { root, store: await openStore({ provider: 'fs', root, ...config }) };
}

const own = (root, ...names) => join(root, '.tstest-kit', 'v1', ...names);

/** The Node file system, with some of its low-level steps replaced. */
function nodeWith(replace) {
  const files = new SmartFsProviderNode();
  return Object.assign(files, { lowLevel: { ...files.lowLevel, ...replace(files.lowLevel) } });
}

tap.test('objects are plain files, dropped-in files are objects, and reading creates nothing', async () => {
  const root = join(scratchFolder(), 'a b#');
  const store = await openStore(pathToFileURL(root));
  expect([await keysOf(store), await store.exists('k'), fs.existsSync(root)]).toEqual([[], false, false]);
  await store.put('dir/ours.txt', 'ours', { metadata: { a: 'b' } });
  fs.writeFileSync(join(root, 'dir', 'theirs.txt'), 'theirs');
  expect(fs.readFileSync(join(root, 'dir', 'ours.txt'), 'utf8')).toEqual('ours');
  expect(await keysOf(store)).toEqual(['dir/ours.txt', 'dir/theirs.txt']);
  expect(await textOf(await openStore(`file:${root}`), 'dir/theirs.txt')).toEqual('theirs');
});

tap.test('a file that another program rewrote or replaced has no metadata and a new etag', async () => {
  const { root, store } = await open();
  const path = join(root, 'k');
  const changes = [
    () => fs.writeFileSync(path, 'new'),
    () => {
      const seconds = Number(fs.statSync(path, { bigint: true }).mtimeNs / 1000n) / 1e6 + 4e-7;
      fs.writeFileSync(`${path}2`, 'new');
      fs.utimesSync(`${path}2`, seconds, seconds);
      fs.renameSync(`${path}2`, path);
    },
  ];
  for (const change of changes) {
    const { etag } = await store.put('k', 'old', { contentType: 'a/b', metadata: { v: '1' } });
    change();
    const info = await store.head('k');
    expect([info.metadata, info.contentType, info.etag === etag]).toEqual([{}, undefined, false]);
  }
});

tap.test('a copy of the whole folder that keeps the times to the microsecond keeps the metadata', async () => {
  const { root, store } = await open();
  await store.put('k', 'x', { metadata: { v: '1' } });
  const copy = join(scratchFolder(), 'copy');
  fs.cpSync(root, copy, { recursive: true });
  const microseconds = Number(fs.statSync(join(root, 'k'), { bigint: true }).mtimeNs / 1000n);
  const metadataAt = async (offset) => {
    const seconds = (microseconds + offset) / 1e6;
    fs.utimesSync(join(copy, 'k'), seconds, seconds);
    return (await (await openStore(`file:${copy}`)).head('k')).metadata;
  };
  // Node 24 sets the part of a microsecond too, where earlier versions drop it.
  expect([await metadataAt(0.25), await metadataAt(0.75), await metadataAt(1.5)]).toEqual([{ v: '1' }, { v: '1' }, {}]);
});

tap.test('metadata of an unknown version is an error that a new write clears', async () => {
  const { root, store } = await open();
  await store.put('k', 'x', { metadata: { v: '1' } });
  const path = own(root, 'meta', fs.readdirSync(own(root, 'meta'))[0]);
  fs.writeFileSync(path, JSON.stringify({ ...JSON.parse(fs.readFileSync(path, 'utf8')), version: 2 }));
  expect((await failureOf(store.head('k'))).message).toMatch(/newer version/);
  await store.put('k', 'y');
  expect([await textOf(store, 'k'), fs.readdirSync(own(root, 'meta'))]).toEqual(['y', []]);
});

tap.test('keys that no path can stand for are refused, and nothing is written', async () => {
  const parent = scratchFolder();
  const store = await openStore({ provider: 'fs', root: join(parent, 'root') });
  const keys = [
    '../x',
    'a/../../x',
    join(parent, 'x'),
    './a',
    'a//b',
    'a/',
    'a\0',
    'x'.repeat(256),
    '.tstest-kit/v1',
    'a/.TSTEST-KIT',
  ];
  for (const key of keys) {
    const calls = [store.put(key, ''), store.get(key), store.delete(key)];
    expect(await Promise.all(calls.map(codeOf))).toEqual(['InvalidKey', 'InvalidKey', 'InvalidKey']);
  }
  expect(fs.readdirSync(parent)).toEqual([]);
  fs.writeFileSync(join(parent, 'x'), '');
  await store.put('k', '');
  expect(await keysOf(store, { prefix: '../' })).toEqual([]);
});

tap.test('names that Windows would change are refused there only', async () => {
  for (const name of ['a\\b', 'c:', 'a?', 'a.', 'a ', 'NUL', 'com1.txt', 'a\n']) {
    expect([faultInNames([name], true) !== undefined, faultInNames([name], false)]).toEqual([true, undefined]);
  }
  expect(faultInNames(['console.txt', '😀', '.a'], true)).toBeUndefined();
});

for (const [name, fileSystem] of [
  ['the Node file system', undefined],
  ['plain SmartFs methods', Object.assign(new SmartFsProviderNode(), { lowLevel: undefined })],
]) {
  tap.test(`on ${name}, nothing is read, written, listed or deleted through a link`, async () => {
    const { root, store } = await open({ fileSystem });
    const outside = scratchFolder();
    fs.writeFileSync(join(outside, 'file'), 'outside');
    fs.symlinkSync(outside, join(root, 'link'), 'junction');
    const keys = ['link', 'link/file', 'link/new/file'];
    if (process.platform !== 'win32') {
      fs.symlinkSync(join(outside, 'file'), join(root, 'file-link'));
      keys.push('file-link');
    }
    for (const key of keys) {
      expect([await codeOf(store.put(key, 'x')), await codeOf(store.get(key))]).toEqual(['InvalidKey', 'NotFound']);
      await store.delete(key);
    }
    expect([await keysOf(store), await keysOf(store, { prefix: 'link/' })]).toEqual([[], []]);
    expect([fs.readdirSync(outside), fs.readFileSync(join(outside, 'file'), 'utf8')]).toEqual([['file'], 'outside']);
  });
}

tap.test("a link in place of the store's own folder is refused", async () => {
  const { root, store } = await open();
  const outside = scratchFolder();
  fs.symlinkSync(outside, join(root, '.tstest-kit'), 'junction');
  expect([await codeOf(store.put('k', '')), fs.readdirSync(outside)]).toEqual(['InvalidConfig', []]);
});

tap.test('a key cannot be both a file and a folder, until the other is gone', async () => {
  const { root, store } = await open();
  await store.put('a/b', 'deep');
  expect([await codeOf(store.put('a', '')), await codeOf(store.put('a/b/c', ''))]).toEqual([
    'InvalidKey',
    'InvalidKey',
  ]);
  expect([await store.exists('a'), await store.exists('a/b/c')]).toEqual([false, false]);
  await store.delete('a');
  expect(await textOf(store, 'a/b')).toEqual('deep');
  await store.delete('a/b');
  expect(fs.readdirSync(root)).toEqual(['.tstest-kit']);
  fs.mkdirSync(join(root, 'a', 'empty'), { recursive: true });
  expect((await store.list({ delimiter: '/' })).prefixes).toEqual([]);
  await store.put('a', 'flat');
  expect([await keysOf(store), fs.readdirSync(own(root, 'tmp'))]).toEqual([['a'], []]);
});

tap.test('on a disk that ignores case, a clashing key is refused and never stands for the other', async () => {
  const store = await openStore({ provider: 'fs', root: '/data', fileSystem: mapFileSystem({ ignoresCase: true }) });
  await store.put('Dir/Name', 'first');
  for (const key of ['Dir/name', 'dir/Name', 'dir/other']) {
    expect([await codeOf(store.put(key, '')), await store.exists(key)]).toEqual(['InvalidKey', false]);
    await store.delete(key);
  }
  expect([await keysOf(store, { prefix: 'dir/' }), await textOf(store, 'Dir/Name')]).toEqual([[], 'first']);
  expect(await codeOf(store.put('back\\slash', ''))).toEqual('InvalidKey');
});

tap.test('pruning emptied folders never fails a writer in them', async () => {
  const { root, store } = await open();
  const churn = async (key) => {
    for (let round = 0; round < 40; round++) {
      await store.put(key, key, { metadata: { a: 'b' } });
      expect(await textOf(store, key)).toEqual(key);
      await store.delete(key);
    }
  };
  await Promise.all(['a/b/c/1', 'a/b/c/2', 'a/b/3', 'a/d/4'].map(churn));
  expect([fs.readdirSync(root), fs.readdirSync(own(root, 'meta'))]).toEqual([['.tstest-kit'], []]);
});

tap.test('a download that is under way keeps its bytes when the object is deleted', async () => {
  const { store } = await open();
  await store.put('k', patterned(600_000));
  const object = await store.get('k');
  await store.delete('k');
  expect(Buffer.compare(await object.bytes(), patterned(600_000))).toEqual(0);
});

tap.test('a page reads only the folders it needs, and a large folder is read once for all its pages', async () => {
  const read = [];
  const fileSystem = new SmartFsProviderNode();
  const { root, store } = await open({ fileSystem });
  for (const folder of ['a', 'b', 'c']) await store.put(`${folder}/0`, '');
  for (let index = 1; index < 2500; index++) fs.writeFileSync(join(root, 'c', String(index)), '');
  fileSystem.listDirectory = (path) => read.push(path) && SmartFsProviderNode.prototype.listDirectory(path);
  await store.list({ limit: 1 });
  expect(read.splice(0)).toEqual([root, join(root, 'a'), join(root, 'b')]);
  const keys = await keysOf(store, { prefix: 'c/' });
  expect([new Set(keys).size, read]).toEqual([2500, [join(root, 'c')]]);
  expect(keys).toEqual(keys.toSorted());
  const { cursor } = await store.list({ prefix: 'c/' });
  expect(await keysOf(await openStore(`file:${root}`), { prefix: 'c/', cursor })).toEqual(keys.slice(1000));
});

tap.test('with fsync the file is flushed before the rename and its folder after', async () => {
  const steps = [];
  const fileSystem = nodeWith((disk) => ({
    createFile: (path, content, sync) => steps.push(`create ${sync}`) && disk.createFile(path, content, sync),
    renameFile: (from, to) => steps.push('rename') && disk.renameFile(from, to),
    syncDirectory: (path) => steps.push(path) && disk.syncDirectory(path),
  }));
  const { root, store } = await open({ fileSystem, fsync: true });
  await store.put('a/b', 'x');
  expect(steps.slice(-4)).toEqual(['create true', root, 'rename', join(root, 'a')]);
  expect(await codeOf(open({ fileSystem: mapFileSystem(), fsync: true }))).toEqual('Unsupported');
});

tap.test('a full disk is NoSpace, keeps the old object and leaves nothing behind', async () => {
  const { root, store } = await open();
  await store.put('k', 'old');
  const full = Object.assign(new Error('full'), { code: 'ENOSPC' });
  const fileSystem = nodeWith(() => ({ renameFile: () => Promise.reject(full) }));
  const failing = await openStore({ provider: 'fs', root, fileSystem });
  expect(await codeOf(failing.put('k', 'new', { contentType: 'a/b' }))).toEqual('NoSpace');
  expect([await textOf(store, 'k'), fs.readdirSync(own(root, 'tmp'))]).toEqual(['old', []]);
});

tap.test('the lock and the upload that a killed process left are cleared', async () => {
  const { root, store } = await open();
  await store.put('other', '');
  for (const path of [own(root, 'locks', hashName('K')), own(root, 'tmp', 'upload')]) {
    fs.writeFileSync(path, '');
    fs.utimesSync(path, 1e9, 1e9);
  }
  await (await openStore(`file:${root}`)).put('k', '', { ifNoneMatch: '*' });
  expect([fs.readdirSync(own(root, 'locks')), fs.readdirSync(own(root, 'tmp'))]).toEqual([[], []]);
});

tap.test('a store goes on after its folder was removed', async () => {
  const { root, store } = await open();
  await store.put('a', '');
  fs.rmSync(root, { recursive: true });
  expect(await keysOf(store)).toEqual([]);
  await store.put('b', new Blob(['x']));
  expect(await textOf(store, 'b')).toEqual('x');
});

tap.test('conditional writes from several processes lose no update', async () => {
  const { root, store } = await open();
  await store.put('counter', '0');
  const script = fileURLToPath(new URL('./racing-writer.ts', import.meta.url));
  const writers = [1, 2, 3].map(() => fork(script, [root, '25'], { execArgv: ['--import', 'tsx'] }));
  const exits = writers.map((writer) => once(writer, 'exit'));
  await Promise.all(writers.map((writer) => once(writer, 'message')));
  for (const writer of writers) writer.send('go');
  expect((await Promise.all(exits)).map(([code]) => code)).toEqual([0, 0, 0]);
  expect(await textOf(store, 'counter')).toEqual('75');
});

export default tap.start();

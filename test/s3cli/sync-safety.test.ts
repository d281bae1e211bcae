import fs from 'node:fs';
import { join } from 'node:path';
import { SyncState } from '../../ts/s3cli/sync/sync-state.js';
import { isPlainName } from '../../ts/s3cli/transfer/local-name.js';
import { StorageError } from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { BOTH, before, DELETE, DOWN, machine, patchFs, stored, UP } from './sync-support.js';

const onPosix = process.platform === 'win32' ? tap.skip : tap;

tap.test('a renamed file keeps its old key until its new one is stored', async () => {
  for (const way of [UP, BOTH]) {
    const here = await machine({}, { old: 'only copy' });
    await here.sync(way);
    fs.renameSync(join(here.dir, 'old'), join(here.dir, 'new'));
    before(here.store, 'put', 'p/new', () => Promise.reject(new StorageError('NoSpace', 'full')));
    expect((await here.sync(way, DELETE)).errors).toEqual(['NoSpace']);
    expect(await stored(here.store)).toEqual({ old: 'only copy' });
    expect((await here.sync(way, DELETE)).changes).toEqual(['upload new', 'delete-remote old']);
  }
});

tap.test('an edit by a tool that keeps the metadata is not taken for no edit', async () => {
  const here = await machine({}, { a: 'v1' });
  await here.sync(BOTH);
  const { metadata } = await here.store.head('p/a');
  await here.store.put('p/a', 'v2', { metadata: { 's3cli-sync': metadata['s3cli-sync'] } });
  expect((await here.sync(BOTH)).changes).toEqual(['download a']);
  expect(here.tree()).toEqual({ a: 'v2' });
  await here.store.put('p/a', 'v3', { metadata });
  expect((await here.sync(UP)).changes).toEqual(['upload a']);
});

tap.test('with no record, an MD5 that differs counts for more than a fingerprint that matches', async () => {
  const s3 = await fixtures.s3Server();
  const here = await machine({ store: undefined, env: s3.env }, { a: 'v1' });
  await here.sync(UP);
  await s3.store.put('p/a', 'v2', { metadata: (await s3.store.head('p/a')).metadata });
  fs.rmSync(here.stateFile());
  expect((await here.sync(UP)).changes).toEqual(['upload a']);
});

tap.test('a missing or unusable secret is one error, before anything changes', async () => {
  for (const [code, more] of [
    ['EncryptionKeyMissing', {}],
    ['InvalidKeyFile', { S3CLI_KEY_FILE: 'missing.key' }],
  ]) {
    const here = await machine({ env: { S3CLI_ENCRYPT: 'true', ...more } }, { a: '1', b: '2' });
    await here.store.put('p/A', 'old');
    expect(await here.sync(UP, DELETE)).toMatchObject({ code: 2, errors: [code] });
    expect((await here.run(['push', 'dir', '--json'])).stderr.split(code)).toHaveLength(2);
    expect(await stored(here.store, '')).toEqual({ 'p/A': 'old' });
  }
});

tap.test('an edit is seen on a service that gives no ETags', async () => {
  const here = await machine({}, { a: 'v1' });
  const { store } = here;
  store.capabilities = { ...store.capabilities, conditionalReads: false, conditionalWrites: false };
  for (const method of ['put', 'head', 'get', 'list']) {
    const real = store[method].bind(store);
    store[method] = async (...args) => {
      const result = await real(...args);
      if (method === 'list') return { ...result, objects: result.objects.map((each) => ({ ...each, etag: '' })) };
      return Object.assign(result, { etag: '' });
    };
  }
  await here.sync(UP);
  expect(await here.sync(DOWN)).toMatchObject({ code: 0, changes: [] });
  await store.put('p/a', 'v2');
  await here.sync(DOWN);
  expect(here.tree()).toEqual({ a: 'v2' });
});

tap.test('a large file that was just written goes up with its checksum, and damage to it is found', async () => {
  const content = `S3CLIENC${'x'.repeat(1_100_000)}`;
  const here = await machine({}, { large: content });
  await here.sync(UP);
  here.remove('large');
  await here.sync(DOWN);
  expect(here.tree().large === content).toBeTrue();
  here.remove('large');
  await here.store.put(
    'p/large',
    `${content.slice(0, -1)}y`,
    await here.store.head('p/large').then(({ metadata }) => ({ metadata })),
  );
  expect([(await here.sync(DOWN)).errors, here.tree()]).toEqual([['ChecksumMismatch'], {}]);
});

onPosix.test('every name that went up from this system comes down again', async () => {
  const files = { 'Icon\r': '1', 'a\\b/c:d': '2' };
  const here = await machine({}, files);
  await here.sync(UP);
  here.remove('.');
  expect([(await here.sync(DOWN)).code, here.tree()]).toEqual([0, files]);
});

tap.test('a name is refused ahead only if it is too long for every disk', async () => {
  expect(['語'.repeat(255), 'a'.repeat(256)].map((name) => isPlainName(name))).toEqual([true, false]);
});

onPosix.test("a private file's next version is private while it is downloaded", async () => {
  const here = await machine({}, { a: 'v1' });
  fs.chmodSync(join(here.dir, 'a'), 0o640);
  await here.store.put('p/a', 'v2 longer');
  const modes = () => fs.readdirSync(here.dir).map((name) => fs.statSync(join(here.dir, name)).mode & 0o777);
  const seen = [];
  before(here.store, 'get', 'p/a', () => seen.push(...modes().sort()));
  await here.sync(DOWN);
  expect([seen, modes()]).toEqual([[0o600, 0o640], [0o640]]);
});

onPosix.test('the names of downloads are on the disk before the state records them', async () => {
  const here = await machine();
  await here.store.put('p/sub/a', '1');
  const flushed = [];
  patchFs('fsyncSync', (real) => (fd) => flushed.push(fs.fstatSync(fd).ino) && real(fd));
  await here.sync(BOTH);
  expect(flushed.slice(-3)).toEqual(
    [here.dir, join(here.dir, 'sub'), here.stateFile()].map((path) => fs.statSync(path).ino),
  );
});

tap.test("a killed run's partial file is removed, and one that is being written is left", async () => {
  const [old, fresh] = ['0', '1'].map((digit) => `.s3cli-${digit.repeat(36)}.part`);
  const here = await machine({}, { [old]: 'x', [fresh]: 'x' });
  fs.utimesSync(join(here.dir, old), new Date(), new Date(Date.now() - 2 * 3_600_000));
  expect((await here.sync(BOTH)).changes).toEqual([]);
  expect(here.tree()).toEqual({ [fresh]: 'x' });
});

tap.test('a state that is written in many pieces reads back whole', async () => {
  const { home } = await machine();
  const [saved, loaded] = [0, 1].map(() => new SyncState(home, ['a', 'b']));
  for (let n = 0; n < 2000; n++)
    saved.files.set(`😀/${n}`, { stamp: `${n}`, settled: true, hash: 'h'.repeat(43), etag: 'e' });
  saved.save();
  expect(loaded.load()).toBeUndefined();
  expect([...loaded.files.keys()]).toEqual([...saved.files.keys()]);
});

export default tap.start();

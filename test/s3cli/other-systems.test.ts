import fs from 'node:fs';
import { join } from 'node:path';
import { foldPath } from '../../ts/s3cli/fold-path.js';
import { withProcessIo } from '../../ts/s3cli/process-io.js';
import { parsePlace } from '../../ts/s3cli/sync/parse-place.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { BOTH, DELETE, DOWN, machine, patchFs, stored } from './sync-support.js';

/** Until the test ends. The disk stays this machine's, so each test adds the behaviour that it is about. */
function pretend(platform) {
  const real = process.platform;
  Object.defineProperty(process, 'platform', { value: platform });
  onScopeEnd(() => Object.defineProperty(process, 'platform', { value: real }));
}

/** Each rename fails this often before it works, as while a virus scanner reads the file. */
function holdFiles(times) {
  const tries = new Map();
  patchFs('renameSync', (rename) => (from, to) => {
    tries.set(from, (tries.get(from) ?? 0) + 1);
    if (tries.get(from) > times) return rename(from, to);
    throw Object.assign(new Error('EPERM: operation not permitted, rename'), { code: 'EPERM', syscall: 'rename' });
  });
  return tries;
}

tap.test('on Windows, downloads, the sync state and the config file wait for a file that is in use', async () => {
  const here = await machine({}, { a: 'old' });
  await here.store.put('p/a', 'first');
  pretend('win32');
  const tries = holdFiles(2);
  await here.json('pull', 'p/a', '-o', 'dir/a', '--force');
  expect(here.tree()).toEqual({ a: 'first' });
  for (const places of [DOWN, BOTH]) {
    await here.store.put('p/a', places.join());
    expect(await here.sync(places)).toMatchObject({ changes: ['download a'], stderr: '' });
    expect(here.tree()).toEqual({ a: places.join() });
  }
  await here.json('config', 'set', 'region', 'somewhere');
  expect((await here.json('config', 'get', 'region'))[0].value).toEqual('somewhere');
  expect(Math.min(...tries.values())).toEqual(3);
});

for (const [platform, count] of [
  ['win32', 9],
  ['darwin', 1],
]) {
  tap.test(`on ${platform}, a file that cannot be replaced stays as it was, with nothing beside it`, async () => {
    const here = await machine({}, { a: 'old' });
    await here.store.put('a', 'new');
    pretend(platform);
    const tries = holdFiles(Number.POSITIVE_INFINITY);
    const { code, stderr } = await here.run(['pull', 'a', '-o', 'dir/a', '--force']);
    expect([code, here.tree(), [...tries.values()]]).toEqual([1, { a: 'old' }, [count]]);
    expect(stderr).toInclude('locked');
  });
}

tap.test('where a rename gives a file a new number, as on FAT, a two-way sync sees no conflict in that', async () => {
  const here = await machine({}, { a: 'A', b: 'B', c: 'C' });
  for (const name of ['a', 'b', 'c']) fs.utimesSync(join(here.dir, name), 1000, 1000);
  await here.sync(BOTH);
  await here.store.put('p/a', 'new');
  await here.store.deleteMany(['p/b', 'p/c']);
  patchFs('renameSync', (rename) => (from, to) => {
    if (!to.includes('.conflict-')) return rename(from, to);
    // Another file of the same size and time has just taken the place of c.
    fs.writeFileSync(to, from.endsWith('c') ? 'X' : fs.readFileSync(from));
    fs.utimesSync(to, 1000, 1000);
    fs.unlinkSync(from);
  });
  expect((await here.sync(BOTH, DELETE)).changes).toEqual(['download a', 'delete-local b', 'conflict c']);
  expect(Object.values(here.tree()).sort()).toEqual(['X', 'new']);
});

tap.test('on Windows, one letter and a colon is a drive only before a whole path', () => {
  for (const folder of ['C:\\x', 'c:/x', 'D:\\', '\\\\host\\share\\x', '\\\\?\\C:\\x']) {
    expect(parsePlace(folder, 'win32')).toEqual({ folder });
  }
  for (const text of ['d:backup', 'D:']) expect(() => parsePlace(text, 'win32')).toThrow('a drive or a profile');
  expect(parsePlace('dr:x', 'win32')).toEqual({ profile: 'dr', prefix: 'x/' });
  expect(parsePlace('d:x', 'darwin')).toEqual({ profile: 'd', prefix: 'x/' });
});

tap.test('on Windows, paths and patterns mean what its shells leave to the program', async () => {
  const here = await machine({}, { 'A.JPG': 'A' });
  pretend('win32');
  await here.json('push', 'dir/*.jpg', '--key', 'p/');
  const [{ path }] = await here.json('pull', 'p/A.JPG', '-o', '~/my files"');
  expect(path).toEqual(join(here.home, 'my files', 'A.JPG'));
  await here.json('push', '~/my files', '--key', 'q/');
  await here.sync('~/my files', ':r');
  for (const prefix of ['q/', 'r/']) expect(await stored(here.store, prefix)).toEqual({ 'A.JPG': 'A' });
});

tap.test('elsewhere, a ~ that reaches the command is the name of a file', async () => {
  const here = await machine();
  pretend('darwin');
  expect((await here.push('~', 'text')).size).toEqual(4);
});

tap.test('push takes the files that Windows lists as links although they are none', async () => {
  const here = await machine({}, { 'in/a': 'A' });
  const asLink = { isSymbolicLink: () => true, isFile: () => false, isDirectory: () => false };
  const list = (readdir) => async (path, options) =>
    (await readdir(path, options)).map((entry) => (options?.withFileTypes ? Object.assign(entry, asLink) : entry));
  patchFs('readdir', list, fs.promises);
  await here.json('push', 'dir', '--key', 'p/');
  expect(await stored(here.store)).toEqual({ 'in/a': 'A' });
});

tap.test("on Windows, AWS's files are below HOME where that is set", async () => {
  const keys = '[default]\naws_access_key_id = IN-HOME\naws_secret_access_key = not-a-real-secret\n';
  const here = await machine({}, { '.aws/credentials': keys });
  pretend('win32');
  expect((await here.run(['config', 'import', 'aws'], { env: { HOME: here.dir } })).code).toEqual(0);
  expect(fs.readFileSync(join(here.home, '.s3cli', 'config.toml'), 'utf8')).toInclude('IN-HOME');
});

tap.test('on Windows, Ctrl+Break and a closed console stop the command, and variables have any case', async () => {
  pretend('win32');
  process.env.s3cli_Encrypt = 'true';
  onScopeEnd(() => delete process.env.s3cli_Encrypt);
  for (const signal of ['SIGBREAK', 'SIGHUP']) {
    const others = process.rawListeners(signal);
    await withProcessIo(async (io) => {
      for (const listener of process.rawListeners(signal)) if (!others.includes(listener)) listener();
      expect([io.signal.aborted, { ...io.env }.S3CLI_ENCRYPT]).toEqual([true, 'true']);
    });
    expect(process.rawListeners(signal)).toEqual(others);
  }
});

tap.test('paths that a disk may take for one fold alike', () => {
  for (const names of ['a/B A/b', 'caf\u00e9 CAFE\u0301', 'ΟΔΟΣ οδοσ οδος', 'Maß MASS MAẞ']) {
    expect(new Set(names.split(' ').map(foldPath)).size).toEqual(1);
  }
  expect(foldPath('caf\u00e9')).not.toEqual(foldPath('cafe'));
});

tap.test('a pattern finds a name however its accents are spelled', async () => {
  const here = await machine();
  const { id } = await here.push('cafe\u0301.txt', 'text');
  for (const pattern of ['caf\u00e9*', 'cafe\u0301*', 'caf?.txt']) {
    expect((await here.json('ls', pattern)).map((file) => file.id)).toEqual([id]);
  }
});

export default tap.start();

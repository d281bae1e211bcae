// What Windows and macOS do differently, played on this system by replacing single calls.
import { EventEmitter, once } from 'node:events';
import fs from 'node:fs';
import { join, win32 } from 'node:path';
import { ProviderPaths } from '../../ts/fs/fluent/provider-paths.js';
import { SmartFs, SmartFsProviderMemory, SmartFsProviderNode } from '../../ts/fs/index.js';
import { openStore } from '../../ts/storage/index.js';
import { diskFailure } from '../../ts/storage/providers/fs/disk-errors.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';

const files = new SmartFsProviderNode();
const failure = (code, syscall?) => Object.assign(new Error(code), { code, syscall });
const codeOf = (call) =>
  call.then(
    () => 'no error',
    (error) => error.code,
  );

function replace(owner, name, value) {
  const original = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true, writable: true });
  onScopeEnd(() => void Object.defineProperty(owner, name, original));
}

/** Makes the next calls of `fs.promises[name]` fail with these codes, and gives the arguments of every call. */
function failing(name, ...codes) {
  const [real, calls] = [fs.promises[name], []];
  replace(fs.promises, name, (...args) => {
    calls.push(args);
    return codes.length > 0 ? Promise.reject(failure(codes.shift())) : real(...args);
  });
  return calls;
}

tap.test('on Windows alone, replacing and deleting wait for a file that is in use', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  replace(process, 'platform', 'linux');
  failing('rename', 'EPERM', 'EPERM', 'EBUSY');
  expect(await codeOf(files.writeFile(path, 'x', { atomic: true }))).toEqual('EPERM');
  process.platform = 'win32';
  await files.writeFile(path, 'x', { atomic: true });
  const unlinks = failing('unlink', 'EBUSY');
  await files.deleteFile(path);
  expect([unlinks.length, fs.readdirSync(folder)]).toEqual([2, []]);
  failing('rm', 'ENOTEMPTY', 'EBUSY');
  await files.deleteDirectory(folder);
  expect(fs.existsSync(folder)).toBeFalse();
});

tap.test('on Windows, a file that is moved onto a directory is EISDIR at the first try', async () => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'file'), '');
  fs.mkdirSync(join(folder, 'directory'));
  replace(process, 'platform', 'win32');
  const renames = failing('rename', 'EPERM');
  const code = await codeOf(files.moveFile(join(folder, 'file'), join(folder, 'directory')));
  expect([code, renames.length]).toEqual(['EISDIR', 1]);
});

tap.test('on Windows, an object that cannot be replaced while it is open is Unavailable', async () => {
  const codes = () => ['rename', 'open'].map((call) => diskFailure(failure('EPERM', call), { action: 'write' }).code);
  replace(process, 'platform', 'linux');
  expect(codes()).toEqual(['AccessDenied', 'AccessDenied']);
  process.platform = 'win32';
  expect(codes()).toEqual(['Unavailable', 'AccessDenied']);
});

tap.test('on Windows without the right to make links, a link to a directory becomes a junction', async () => {
  const [target, folder] = [scratchFolder(), scratchFolder()];
  replace(process, 'platform', 'win32');
  const calls = failing('symlink', 'EPERM', 'EPERM', 'EPERM');
  const link = (text, toDirectory) => codeOf(files.lowLevel.createLink(text, join(folder, 'link'), toDirectory));
  expect([await link(target, false), await link('near', true), await link(target, true)]).toEqual([
    'EPERM',
    'EPERM',
    'no error',
  ]);
  expect(calls.map(([, , type]) => type)).toEqual(['file', 'dir', 'dir', 'junction']);
});

tap.test('a store with fsync works on a mount that cannot flush a folder', async () => {
  const store = await openStore({ provider: 'fs', root: scratchFolder(), fsync: true });
  replace(process, 'platform', 'linux');
  let code = 'EINVAL';
  replace(fs.promises, 'open', async () => ({ sync: () => Promise.reject(failure(code)), close: async () => {} }));
  expect(await codeOf(store.put('a/b', 'x'))).toEqual('no error');
  code = 'EIO';
  expect(await codeOf(store.put('a/b', 'x'))).toEqual('Unknown');
});

tap.test('a Windows path is never cut inside its drive or its network share', async () => {
  const paths = new ProviderPaths({ joinPath: win32.join });
  for (const root of ['C:\\', '\\', '\\\\host\\share\\', '\\\\?\\C:\\']) {
    expect([paths.trimmed(root), paths.parent(root), paths.parent(`${root}a`)]).toEqual([root, root, root]);
    expect([paths.trimmed(`${root}a\\`), paths.parent(`${root}a\\b`)]).toEqual([`${root}a`, `${root}a`]);
  }
  expect(paths.temporaryBeside('D:file')).toStartWith('D:.smartfs-');
});

tap.test(
  'a merge finds a conflict under another spelling before it changes anything, if the disk ignores case',
  async () => {
    for (const ignoresCase of [true, false]) {
      const provider = new SmartFsProviderMemory();
      for (const folder of ['/src/Sub', '/dst/sub']) await provider.createDirectory(folder);
      for (const path of ['/src/A', '/src/Sub/File', '/dst/sub/file']) await provider.writeFile(path, path);
      const spelled = (path) => (ignoresCase && path.startsWith('/dst') ? path.toLowerCase() : path);
      const [exists, list] = [provider.fileExists.bind(provider), provider.listDirectory.bind(provider)];
      provider.fileExists = (path) => exists(spelled(path));
      provider.listDirectory = async (path, options) =>
        (await list(spelled(path), options)).map((entry) => ({ ...entry, path: path + entry.path.slice(path.length) }));
      const code = await codeOf(new SmartFs(provider).directory('/src').overwrite(false).copy('/dst'));
      expect([code, await exists('/dst/A')]).toEqual(ignoresCase ? ['EEXIST', false] : ['no error', true]);
    }
  },
);

tap.test('a watcher reports the old name as deleted when only its letter case changes', async () => {
  const root = fs.realpathSync(scratchFolder());
  const path = join(root, 'name');
  fs.writeFileSync(path, 'x');
  replace(files.lowLevel, 'realPathFixesCase', true);
  const arrivals = new EventEmitter();
  const watcher = await files.watch(root, ({ type, path }) => void arrivals.emit('event', type, path));
  onScopeEnd(watcher.stop);
  replace(files.lowLevel, 'realPath', async () => join(root, 'NAME'));
  fs.utimesSync(path, 1, 1);
  expect(await once(arrivals, 'event')).toEqual(['delete', path]);
});

export default tap.start();

import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { SmartFsProviderNode } from '../../ts/fs/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { scratchFolder } from '../storage/scratch-folder.js';

const files = new SmartFsProviderNode();
const codeOf = (call) => call.catch((error) => error.code);

tap.test('files are written, appended to and read in any encoding', async () => {
  const path = join(scratchFolder(), 'file');
  await files.writeFile(path, '6869', { encoding: 'hex' });
  await files.appendFile(path, '!');
  expect(await files.readFile(path, { encoding: 'utf8' })).toEqual('hi!');
  expect(await files.readFile(path, { encoding: 'buffer' })).toEqual(Buffer.from('hi!'));
  await files.deleteFile(path);
  expect([await files.fileExists(path), await codeOf(files.fileStat(path))]).toEqual([false, 'ENOENT']);
});

tap.test('an atomic write keeps the mode and leaves no other file, also when it fails', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  await files.writeFile(path, 'old', { mode: 0o600 });
  const { mode } = await files.fileStat(path);
  await files.writeFile(path, 'new', { atomic: true });
  expect([fs.readFileSync(path, 'utf8'), fs.statSync(path).mode]).toEqual(['new', mode]);
  await files.createDirectory(join(folder, 'taken', 'inner'));
  expect(await codeOf(files.writeFile(join(folder, 'taken'), '', { atomic: true }))).toMatch(/^E/);
  expect(fs.readdirSync(folder).sort()).toEqual(['file', 'taken']);
});

tap.test('copy and move honour overwrite and timestamps', async () => {
  const folder = scratchFolder();
  const [a, b, c] = ['a', 'b', 'c'].map((name) => join(folder, name));
  fs.writeFileSync(a, 'a');
  fs.utimesSync(a, 1e9, 1e9);
  await files.copyFile(a, b, { preserveTimestamps: true });
  expect(await codeOf(files.copyFile(a, b, { overwrite: false }))).toEqual('EEXIST');
  expect(await codeOf(files.moveFile(a, b, { overwrite: false }))).toEqual('EEXIST');
  await files.moveFile(b, c);
  expect([fs.readdirSync(folder).sort(), (await files.fileStat(c)).mtime]).toEqual([['a', 'c'], new Date(1e12)]);
});

tap.test('streams copy a file in chunks of the given size', async () => {
  const folder = scratchFolder();
  fs.writeFileSync(join(folder, 'from'), 'abcde');
  const [toFile, toList] = (await files.createReadStream(join(folder, 'from'), { chunkSize: 2 })).tee();
  await toFile.pipeTo(await files.createWriteStream(join(folder, 'to')));
  const sizes = [];
  for await (const chunk of toList) sizes.push(chunk.length);
  expect([sizes, fs.readFileSync(join(folder, 'to'), 'utf8')]).toEqual([[2, 2, 1], 'abcde']);
});

tap.test('a listing filters by name, and enters folders that the filter leaves out', async () => {
  const folder = scratchFolder();
  await files.createDirectory(join(folder, 'sub'));
  for (const name of ['a.ts', 'axts', join('sub', 'b.ts')]) fs.writeFileSync(join(folder, name), 'x');
  for (const filter of ['*.ts', /\.ts$/g, (entry) => entry.name.endsWith('.ts')]) {
    const entries = await files.listDirectory(folder, { recursive: true, includeStats: true, filter });
    expect(entries.map((entry) => [relative(folder, entry.path), entry.stats.size]).sort()).toEqual([
      ['a.ts', 1],
      [join('sub', 'b.ts'), 1],
    ]);
  }
  expect(await codeOf(files.deleteDirectory(join(folder, 'sub'), { recursive: false }))).toEqual('ENOTEMPTY');
  await files.deleteDirectory(join(folder, 'sub'));
  expect(await files.directoryExists(join(folder, 'sub'))).toBeFalse();
});

const onPosix = process.platform === 'win32' ? tap.skip : tap;
const onLinux = process.platform === 'linux' ? tap : tap.skip;
const permissions = (path) => fs.statSync(path).mode & 0o7777;

onPosix.test('a mode is set exactly, on a new file or directory and on a file that exists', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  for (const [mode, atomic] of [
    [0o666, false],
    [0o600, false],
    [0o664, true],
  ] as const) {
    await files.writeFile(path, 'x', { mode, atomic });
    await files.writeFile(path, 'y', { atomic: true });
    expect(permissions(path)).toEqual(mode);
  }
  await files.createDirectory(join(folder, 'a', 'b'), { mode: 0o777 });
  expect([folder, join(folder, 'a'), join(folder, 'a', 'b')].map(permissions)).toEqual([0o700, 0o777, 0o777]);
});

onPosix.test('an atomic write goes through a link, also one whose target is missing', async () => {
  const folder = scratchFolder();
  fs.symlinkSync('target', join(folder, 'link'));
  for (const content of ['made', 'replaced']) {
    await files.writeFile(join(folder, 'link'), content, { atomic: true });
    expect([fs.readlinkSync(join(folder, 'link')), fs.readFileSync(join(folder, 'target'), 'utf8')]).toEqual([
      'target',
      content,
    ]);
  }
  fs.symlinkSync('circle', join(folder, 'circle'));
  expect(await codeOf(files.writeFile(join(folder, 'circle'), '', { atomic: true }))).toEqual('ELOOP');
  expect(await files.fileExists(join(folder, 'circle'))).toBeFalse();
});

onPosix.test('an atomic write lands where a plain one does when `..` follows a link', async () => {
  const folder = scratchFolder();
  fs.mkdirSync(join(folder, 'far', 'inner'), { recursive: true });
  fs.symlinkSync('far/inner', join(folder, 'shortcut'));
  fs.symlinkSync('shortcut/../target', join(folder, 'link'));
  fs.writeFileSync(join(folder, 'target'), 'unrelated');
  await files.writeFile(join(folder, 'link'), 'new', { atomic: true });
  const texts = ['far/target', 'target'].map((path) => fs.readFileSync(join(folder, path), 'utf8'));
  expect(texts).toEqual(['new', 'unrelated']);
});

tap.test('a reader sees one whole content or another while atomic writes race', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'x'.repeat(process.platform === 'win32' ? 20 : 255));
  const contents = Array.from({ length: 20 }, (_, index) => String(index % 10).repeat(20_000 + index * 999));
  await files.writeFile(path, contents[0]);
  const read = await Promise.all(
    contents.map((content) =>
      files.writeFile(path, content, { atomic: true }).then(() => files.readFile(path, { encoding: 'utf8' })),
    ),
  );
  expect([read.every((content) => contents.includes(content as string)), fs.readdirSync(folder).length]).toEqual([
    true,
    1,
  ]);
});

tap.test('a call that is refused leaves the file at its target alone', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  fs.writeFileSync(path, 'kept');
  expect(await codeOf(files.writeFile(path, undefined))).toEqual('ERR_INVALID_ARG_TYPE');
  expect(await codeOf(files.copyFile(folder, path))).toEqual('EISDIR');
  expect(await codeOf(files.deleteDirectory(path))).toEqual('ENOTDIR');
  expect(await codeOf(files.createReadStream(path, { chunkSize: -1 }))).toEqual('ERR_OUT_OF_RANGE');
  expect(fs.readFileSync(path, 'utf8')).toEqual('kept');
});

tap.test('a read stream does not run ahead of its reader', async () => {
  const path = join(scratchFolder(), 'file');
  fs.writeFileSync(path, 'aaaaaaaa');
  const stream = await files.createReadStream(path, { chunkSize: 1 });
  const reader = stream.getReader();
  await reader.read();
  for (let trip = 0; trip < 20; trip++) await fs.promises.stat(path);
  fs.writeFileSync(path, 'bbbbbbbb');
  reader.releaseLock();
  const rest = [];
  for await (const chunk of stream) rest.push(chunk);
  expect(Buffer.concat(rest).toString()).toMatch(/^a?b{6,7}$/);
});

onLinux.test('a cancelled, aborted or failed stream closes its file', async () => {
  const path = join(scratchFolder(), 'file');
  const isOpen = () =>
    fs
      .readdirSync('/proc/self/fd')
      .some((fd) => fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`) === path);
  const failed = (await files.createWriteStream(path)).getWriter();
  expect(isOpen()).toBeTrue();
  expect(await codeOf(failed.write(7 as never))).toEqual('ERR_INVALID_ARG_TYPE');
  const aborted = (await files.createWriteStream(path)).getWriter();
  await aborted.write(new Uint8Array(100_000));
  await aborted.abort(new Error('enough'));
  await (await files.createReadStream(path)).cancel();
  expect([isOpen(), fs.statSync(path).size]).toEqual([false, 100_000]);
});

onLinux.test('files that have no true size are read and written whole', async () => {
  expect(await files.readFile('/proc/self/cmdline')).toEqual(fs.readFileSync('/proc/self/cmdline'));
  const pipe = join(scratchFolder(), 'pipe');
  execFileSync('mkfifo', [pipe]);
  const [read] = await Promise.all([
    files.readFile(pipe),
    files.writeFile(pipe, 'x'.repeat(200_000), { atomic: true }),
  ]);
  expect([read.length, fs.statSync(pipe).isFIFO()]).toEqual([200_000, true]);
});

export default tap.start();

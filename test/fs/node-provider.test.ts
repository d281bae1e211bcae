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

export default tap.start();

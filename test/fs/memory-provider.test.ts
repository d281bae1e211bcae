import { SmartFsProviderMemory } from '../../ts/fs/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';

const text = (files, path) => files.readFile(path, { encoding: 'utf8' });
const pathsIn = async (files) => (await files.listDirectory('/', { recursive: true })).map((entry) => entry.path);

tap.test('bytes are copied on the way in and out', async () => {
  const files = new SmartFsProviderMemory();
  const bytes = Buffer.from('ab');
  await files.writeFile('/written', bytes);
  await files.appendFile('/appended', bytes);
  const writer = (await files.createWriteStream('/streamed')).getWriter();
  await writer.write(bytes);
  bytes.fill(0);
  await writer.close();
  for (const path of ['/written', '/appended', '/streamed']) {
    ((await files.readFile(path)) as Buffer).fill(0);
    for await (const chunk of await files.createReadStream(path)) chunk.fill(0);
    (await files.fileStat(path)).mtime.setTime(0);
    expect([await text(files, path), (await files.fileStat(path)).mtime.getTime() > 0]).toEqual(['ab', true]);
  }
});

tap.test('missing directories are made for a new file, but none for a call that fails', async () => {
  const files = new SmartFsProviderMemory();
  await files.writeFile('a\\b/../c/file', 'x');
  await files.copyFile('/a/c/file', '/d/copy');
  await files.moveFile('/d/copy', '/e/moved');
  await expect(files.writeFile(`/f/${'x'.repeat(256)}`, '')).rejects.toThrow('ENAMETOOLONG');
  await expect(files.writeFile('/g/file', 5 as never)).rejects.toThrow('not number');
  await expect(files.writeFile('/h'.repeat(3000), '')).rejects.toThrow('ENAMETOOLONG');
  expect(await pathsIn(files)).toEqual(['/a', '/a/c', '/a/c/file', '/d', '/e', '/e/moved']);
});

tap.test('times follow writes, reads, copies and moves', async () => {
  const files = new SmartFsProviderMemory();
  const times = async (path) => {
    const { birthtime, mtime, atime } = await files.fileStat(path);
    return [birthtime, mtime, atime].map(Number);
  };
  const { now } = Date;
  const at = (time, call) => {
    Date.now = () => time;
    return call().finally(() => Object.assign(Date, { now }));
  };
  await at(1, () => files.writeFile('/d/a', 'x'));
  await at(2, () => files.appendFile('/d/a', 'y'));
  await at(3, () => files.readFile('/d/a'));
  await at(4, () => files.copyFile('/d/a', '/kept', { preserveTimestamps: true }));
  await at(5, () => files.copyFile('/d/a', '/new'));
  await at(6, () => files.moveFile('/d/a', '/moved'));
  expect(await Promise.all(['/moved', '/kept', '/new', '/d'].map(times))).toEqual([
    [1, 2, 3],
    [4, 2, 3],
    [5, 5, 5],
    [1, 6, 1],
  ]);
});

tap.test('an open stream keeps its file through an atomic write and a delete', async () => {
  const files = new SmartFsProviderMemory();
  await files.writeFile('/file', 'old');
  const stream = await files.createReadStream('/file');
  await files.writeFile('/file', 'new', { atomic: true });
  const writer = (await files.createWriteStream('/file')).getWriter();
  await files.deleteFile('/file');
  await writer.write(Buffer.from('late'));
  await writer.close();
  expect([await new Response(stream).text(), await pathsIn(files)]).toEqual(['old', []]);
});

tap.test('a shorter content leaves nothing of the old for a stream that writes further on', async () => {
  const files = new SmartFsProviderMemory();
  const writer = (await files.createWriteStream('/file')).getWriter();
  await writer.write(Buffer.from('abcd'));
  await files.writeFile('/file', Buffer.from('xyz'));
  await writer.write(Buffer.from('!'));
  expect(await text(files, '/file')).toEqual('xyz\0!');
  await files.writeFile('/file', Buffer.from('whole'), { atomic: true });
  await writer.write(Buffer.from('late'));
  expect(await text(files, '/file')).toEqual('whole');
});

tap.test('clear() and deleting the root leave an empty root, and watchers in place', async () => {
  const files = new SmartFsProviderMemory();
  const events = [];
  await files.watch('/', (event) => void events.push(`${event.type} ${event.path}`));
  await files.writeFile('/a', '');
  files.clear();
  await files.writeFile('/b', '');
  await files.deleteDirectory('/');
  expect([await pathsIn(files), events]).toEqual([[], ['add /a', 'add /b', 'delete /b']]);
});

tap.test('a watch callback may write, and has finished when the write resolves', async () => {
  const files = new SmartFsProviderMemory();
  await files.watch('/in', (event) => files.copyFile(event.path, '/out/copy'), { filter: '*.txt' });
  await files.writeFile('/in/a.txt', 'x');
  expect(await text(files, '/out/copy')).toEqual('x');
});

export default tap.start();

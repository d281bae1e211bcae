import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore } from '../on-every-store.js';
import { bareBucket, keys, names, note, noted, open, put, read, trashed } from './handles.js';

onEveryStore('a directory lists, finds and writes what is in it', async ({ bucket }) => {
  for (const path of ['top.txt', 'trips/2031/plan.md', 'trips/index.md']) await put(bucket, path);
  const base = await bucket.getBaseDirectory();
  expect(names(await base.listDirectories())).toEqual(['trips']);
  expect(names(await base.listFiles())).toEqual(['top.txt']);

  const year = await base.getSubDirectoryByName('trips/2031');
  expect([year.name, year.getBasePath(), year.getDirectoryLevel()]).toEqual(['2031', 'trips/2031/', 2]);
  expect(names(year.getParentDirectories())).toEqual(['trips', '']);
  await year.fastPut({ path: 'map.svg', contents: Buffer.from('<svg/>') });
  await year.fastPutStream({ path: 'log.txt', stream: Readable.from(['day ', 'one']) });
  expect((await (await year.createEmptyFile('keep')).getContents()).length).toEqual(0);
  await expect(year.fastPut({ path: 'map.svg', contents: 'other' })).rejects.toThrow('already exists');

  expect(String(await year.fastGet({ path: './map.svg' }))).toEqual('<svg/>');
  expect(String(await year.fastGet({ path: '../index.md' }))).toEqual('trips/index.md');
  expect(await text(await year.fastGetStream({ path: 'log.txt' }, 'nodestream'))).toEqual('day one');
  expect(await new Response(await year.fastGetStream({ path: 'log.txt' }, 'webstream')).text()).toEqual('day one');
  expect([await year.fileExists({ path: 'keep' }), await year.fileExists({ path: 'no' })]).toEqual([true, false]);
  expect([await base.directoryExists('trips'), await base.directoryExists('top.txt')]).toEqual([true, false]);
  const tree = await year.getTreeArray();
  expect(tree.map(({ Key }) => Key.slice(11))).toEqual(['keep', 'log.txt', 'map.svg', 'plan.md']);
  expect(tree[2]).toMatchObject({ Size: 6, ETag: expect.stringMatching(/^".+"$/), LastModified: expect.any(Date) });

  await year.fastRemove({ path: 'keep' });
  await expect(year.fastRemove({ path: 'keep' })).rejects.toThrow("File not found at path 'trips/2031/keep'");
});

onEveryStore('a missing directory or file is an error unless an option supplies it', async ({ bucket }) => {
  await put(bucket, 'docs/a.txt');
  const base = await bucket.getBaseDirectory();
  await expect(base.getSubDirectoryByName('nowhere/docs')).rejects.toThrow('Directory not found');
  expect((await base.getSubDirectoryByName('x/y/', { getEmptyDirectory: true })).getBasePath()).toEqual('x/y/');
  for (const path of ['docs/a.txt', 'docs']) {
    expect((await base.getSubDirectoryByName(path, { couldBeFilePath: true })).getBasePath()).toEqual('docs/');
  }
  for (const path of ['docs', 'new']) await base.getSubDirectoryByName(path, { createWithInitializerFile: true });
  await expect(base.getFile({ path: 'b' })).rejects.toThrow({ code: 'NotFound' });
  await Promise.all([1, 2, 3].map(() => base.getFile({ path: 'b', createWithContents: '' })));
  await base.getFile({ path: 'docs/a.txt', createWithContents: 'unused' });
  expect(await keys(bucket)).toEqual(['b', 'docs/a.txt', 'new/00init.txt']);
  expect(await read(bucket, 'docs/a.txt')).toEqual('docs/a.txt');
});

onEveryStore('a name is never taken for a longer one that starts with it', async ({ bucket }) => {
  for (const path of ['ab/1', 'c/1', 'c.txt', 'cd/1', 'loose']) await put(bucket, path);
  const base = await bucket.getBaseDirectory();
  expect(await base.directoryExists('a')).toEqual(false);
  await expect(base.getSubDirectoryByName('a')).rejects.toThrow({ code: 'NotFound' });
  await (await open(bucket, 'loose')).move({ path: 'a' });
  await (await base.getSubDirectoryByName('c')).delete({});
  expect(await keys(bucket)).toEqual(['a', 'ab/1', 'c.txt', 'cd/1']);
});

onEveryStore('more than 1,000 entries are all listed and all deleted', async ({ bucket, s3 }) => {
  const paths = Array.from({ length: 1003 }, (_, index) => `big/${index}`).concat('big/z/1', 'bigger');
  if (s3) await s3.seed(Object.fromEntries(paths.map((path) => [path, ''])));
  else for (const path of paths) await bucket.store.put(path, '');
  const big = await bucket.getDirectoryFromPath({ path: 'big' });
  expect(new Set(names(await big.listFiles())).size).toEqual(1003);
  expect(await big.getTreeArray()).toHaveLength(1003);
  expect(names(await big.listDirectories())).toEqual(['z']);
  await big.delete({ mode: 'permanent' });
  expect(await keys(bucket)).toEqual(['bigger']);
});

onEveryStore('a directory goes to the trash file by file, with metadata', async ({ bucket }) => {
  for (const path of ['d/one', 'd/e/two']) await put(bucket, path);
  await put(bucket, 'd/one.csv.metadata', 'not a sidecar');
  await note(bucket, 'd/one', 'n', 1);
  const base = await bucket.getBaseDirectory();
  for (const _time of [1, 2]) await base.delete({ mode: 'trash' });
  expect(await base.directoryExists('d')).toEqual(false);
  expect(await (await bucket.getTrash()).list()).toHaveLength(3);
  for (const path of ['d/one', 'd/one.csv.metadata']) await (await trashed(bucket, path)).restore();
  expect([await noted(bucket, 'd/one', 'n'), await read(bucket, 'd/one.csv.metadata')]).toEqual([1, 'not a sidecar']);
});

onEveryStore('a directory moves with its metadata, and not at all if something is in the way', async ({ bucket }) => {
  for (const path of ['old/a', 'old/sub/b', 'older/a', 'taken/sub/b']) await put(bucket, path);
  await note(bucket, 'old/a', 'n', 1);
  const directory = await bucket.getDirectoryFromPath({ path: 'old' });
  await expect(directory.move({ path: 'taken' })).rejects.toThrow('in the way');
  await expect(directory.move({ path: 'old/in' })).rejects.toThrow('into itself');
  await directory.move({ path: 'new' });
  expect(directory.getBasePath()).toEqual('new/');
  expect(await keys(bucket)).toEqual(['new/a', 'new/a.metadata', 'new/sub/b', 'older/a', 'taken/sub/b']);
});

onEveryStore(
  'folder markers, odd keys and a file beside a folder of its name are kept apart',
  async ({ bucket }) => {
    for (const key of ['a', 'a/', 'a/..', 'a//b', 'a/empty/'])
      await bucket.store.put(key, key.endsWith('/') ? '' : key);
    const a = await bucket.getDirectoryFromPath({ path: 'a' });
    expect(await Promise.all((await a.listFiles()).map((file) => file.getContentsAsString()))).toEqual(['a/..']);
    expect(names(await a.listDirectories())).toEqual(['empty']);
    await bucket.store.put('a/.metadata', '{}');
    await bucket.fastRemove({ path: 'a/' });
    expect(await read(bucket, 'a/.metadata')).toEqual('{}');
    await a.delete({ mode: 'trash' });
    expect((await keys(bucket)).filter((key) => !key.startsWith('.trash/'))).toEqual(['a']);
    for (const { file } of await (await bucket.getTrash()).list()) await file.restore();
    expect([await read(bucket, 'a//b'), await read(bucket, 'a/..')]).toEqual(['a//b', 'a/..']);
  },
  ['memory', 's3'],
);

onEveryStore(
  "a directory's path has single slashes, but one reached through a key writes beside that key",
  async ({ bucket }) => {
    expect((await bucket.getDirectoryFromPath({ path: '//a//b//' })).getBasePath()).toEqual('a/b/');
    const { parentDirectoryRef } = await bucket.fastPut({ path: '//a/first', contents: '' });
    expect(await (await parentDirectoryRef.createEmptyFile('second')).getContentsAsString()).toEqual('');
    expect(await keys(bucket)).toEqual(['/a/first', '/a/second']);
  },
  ['memory'],
);

tap.test('directories and magic bytes need neither delimiters nor ranges', async () => {
  const bucket = await bareBucket();
  for (const path of ['d/1', 'd/e/2', 'd/e/3']) await put(bucket, path);
  const directory = await bucket.getDirectoryFromPath({ path: 'd' });
  expect([names(await directory.listFiles()), names(await directory.listDirectories())]).toEqual([['1'], ['e']]);
  expect(String(await bucket.getMagicBytes({ path: 'd/e/2', length: 3 }))).toEqual('d/e');
});

export default tap.start();

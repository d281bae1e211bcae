import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Bucket, Directory, File } from '../../../ts/bucket/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore, openBucket } from '../on-every-store.js';
import { bareBucket, keys, note, noted, open, put, read } from './handles.js';

const GIF = Buffer.from('GIF89a\x01\x00\x01\x00', 'binary');

onEveryStore('a file is created, read and replaced from text, bytes and streams', async ({ bucket }) => {
  const directory = await bucket.getDirectoryFromPath({ path: 'd' });
  const file = await File.create({ directory, name: 'f', contents: 'é', encoding: 'binary' });
  expect([file.getBasePath(), [...(await file.getContents())]]).toEqual(['d/f', [0xe9]]);
  for (const contents of ['ü', Buffer.from('ü'), Readable.from(['ü']), new Blob(['ü']).stream()]) {
    await file.updateWithContents({ contents: '' });
    await file.updateWithContents({ contents });
    expect(await file.getContentsAsString()).toEqual('ü');
  }
  const broken = file.updateWithContents({ contents: createReadStream('no/such/file') });
  await expect(broken).rejects.toThrow({ code: 'SourceFailed' });
  const spent = Readable.from(['spent']);
  await spent.toArray();
  await expect(file.updateWithContents({ contents: spent })).rejects.toThrow('read to its end');
  expect(await text(await file.getReadStream('nodestream'))).toEqual('ü');
  expect(await new Response(await file.getReadStream('webstream')).text()).toEqual('ü');
  const streamed = await File.create({ directory, name: 'g', contents: Readable.from(['s']) });
  expect(await streamed.getContentsAsString()).toEqual('s');
});

onEveryStore('JSON is read as editors save it, changed and written back', async ({ bucket }) => {
  const json = '\ufeff{\r\n"flags": ["é"]}';
  const file = await put(bucket, 'settings.json');
  for (const contents of [json, Buffer.from(json, 'utf16le'), Buffer.from(json, 'utf16le').swap16()]) {
    await file.updateWithContents({ contents });
    expect(await file.getJsonData()).toEqual({ flags: ['é'] });
  }
  const settings = await file.getJsonData();
  settings.flags.push('dark');
  await file.writeJsonData(settings);
  for (const bad of [undefined, 1n]) await expect(file.writeJsonData(bad)).rejects.toThrow('no JSON form');
  expect(await read(bucket, 'settings.json')).toEqual('{"flags":["é","dark"]}');
  await expect((await put(bucket, 'bad', '{')).getJsonData()).rejects.toThrow("'bad' is not valid JSON");
});

onEveryStore('magic bytes are a range, and tell the type', async ({ bucket, s3 }) => {
  const file = await put(bucket, 'sheet.XLSX', Buffer.concat([GIF, Buffer.alloc(100_000)]));
  const metadata = await file.getMetaData();
  s3?.requests.clear();
  expect(String(await file.getMagicBytes({ length: 4 }))).toEqual('GIF8');
  expect(await metadata.getFileType({ useMagicBytes: true })).toEqual({ ext: 'gif', mime: 'image/gif' });
  if (s3) expect(s3.requests.list().map(({ range }) => range)).toEqual(['bytes=0-3', 'bytes=0-4099']);
  expect((await metadata.getFileType({ useFileExtension: true }))?.mime).toContain('spreadsheetml');
  expect(await metadata.getSizeInBytes()).toEqual(100_010);
  expect(await file.getMagicBytes({ length: 0 })).toHaveLength(0);
  await expect(file.getMagicBytes({ length: -1 })).rejects.toThrow({ code: 'InvalidArgument' });
  for (const contents of ['', 'ab']) {
    await file.updateWithContents({ contents });
    expect(String(await bucket.getMagicBytes({ path: file.name, length: 16 }))).toEqual(contents);
    expect(await metadata.getFileType({ useMagicBytes: true })).toEqual(undefined);
  }
  await expect(bucket.getMagicBytes({ path: 'none', length: 1 })).rejects.toThrow({ code: 'NotFound' });
});

onEveryStore('custom metadata holds any JSON value and outlives new contents', async ({ bucket }) => {
  const file = await put(bucket, 'essay.pdf');
  expect(await file.hasMetaData()).toEqual(false);
  const metadata = await file.getMetaData();
  expect([await file.hasMetaData(), await metadata.metadataFile.getJsonData()]).toEqual([true, {}]);
  const values = { by: 'Zoë', topics: ['a', 'b'], review: { done: true }, lock: null };
  for (const [key, value] of Object.entries(values)) await metadata.storeCustomMetaData({ key, value });
  await file.updateWithContents({ contents: 'second draft' });
  for (const [key, value] of Object.entries(values)) expect(await noted(bucket, 'essay.pdf', key)).toEqual(value);
  await metadata.deleteCustomMetaData({ key: 'review' });
  expect(await metadata.getCustomMetaData({ key: 'review' })).toEqual(undefined);
  await expect(metadata.storeCustomMetaData({ key: 'f', value: () => 1 })).rejects.toThrow('no JSON form');
  await expect(metadata.metadataFile.getMetaData()).rejects.toThrow('metadata files cannot have metadata');
});

onEveryStore('a move carries metadata along, and the handles follow', async ({ bucket }) => {
  const file = await put(bucket, 'in/a.txt');
  await put(bucket, 'out/other');
  const metadata = await file.getMetaData();
  await metadata.storeCustomMetaData({ key: 'n', value: 1 });
  const stale = await (await open(bucket, 'in/a.txt')).getMetaData();
  const steps = [
    [{ path: 'deep/er/b.txt' }, 'deep/er/b.txt'],
    [{ path: 'out' }, 'out/b.txt'],
    [{ path: 'out/b.txt' }, 'out/b.txt'],
    [{ path: 'fresh/' }, 'fresh/b.txt'],
    [{ directory: await bucket.getBaseDirectory() }, 'b.txt'],
  ] as const;
  for (const [destination, path] of steps) {
    await file.move(destination);
    expect([file.getBasePath(), file.name]).toEqual([path, 'b.txt']);
    expect(await metadata.getCustomMetaData({ key: 'n' })).toEqual(1);
  }
  await expect(file.move({ path: 'out/other', overwrite: false })).rejects.toThrow('already exists');
  await expect(stale.storeCustomMetaData({ key: 'n', value: 2 })).rejects.toThrow({ code: 'NotFound' });
  await bucket.fastMove({ sourcePath: 'b.txt', destinationPath: 'c.txt' });
  expect(await keys(bucket)).toEqual(['c.txt', 'c.txt.metadata', 'out/other']);
  expect(await noted(bucket, 'c.txt', 'n')).toEqual(1);

  await (await open(bucket, 'out/other')).move({ path: 'c.txt' });
  expect(await keys(bucket)).toEqual(['c.txt']);
});

onEveryStore('deleting a file deletes its metadata, but not a stranger of that name', async ({ bucket }) => {
  for (const path of ['a', 'b', 'c', 'c.metadata']) await put(bucket, path);
  for (const path of ['a', 'b']) await note(bucket, path, 'n', 1);
  await expect(note(bucket, 'c', 'n', 1)).rejects.toThrow("'c.metadata' is not a JSON object");
  await expect((await open(bucket, 'a')).move({ path: 'c' })).rejects.toThrow('is not a JSON object');
  await expect((await open(bucket, 'a')).delete({ mode: 'Trash' as never })).rejects.toThrow('Nothing was deleted');
  await (await open(bucket, 'a')).delete({ mode: 'permanent' });
  for (const path of ['b', 'c']) await bucket.fastRemove({ path });
  expect([await keys(bucket), await read(bucket, 'c.metadata')]).toEqual([['c.metadata'], 'c.metadata']);
});

onEveryStore('a name too long for a sidecar works without metadata, and never drops any', async ({ bucket, kind }) => {
  const long = 'n'.repeat(kind === 'fs' ? 255 : 1024);
  const file = await put(bucket, long, 'kept');
  await file.updateWithContents({ contents: 'changed' });
  expect(await file.hasMetaData()).toEqual(false);
  await expect(file.lock()).rejects.toThrow('cannot have metadata');
  await put(bucket, 'short');
  await note(bucket, 'short', 'n', 1);
  await expect((await open(bucket, 'short')).move({ path: long })).rejects.toThrow('cannot have metadata');
  await file.delete({ mode: 'trash' });
  await file.restore();
  expect([await keys(bucket), await read(bucket, long)]).toEqual([[long, 'short', 'short.metadata'], 'changed']);
});

tap.test('a move that fails at any request leaves the bytes and the metadata together', async () => {
  const { bucket, s3 } = await openBucket('s3');
  const moves = [(file: File) => file.move({ path: 'to' }), (file: File) => file.delete({ mode: 'trash' })];
  for (const move of moves) {
    for (let after = 0, failed = true; failed; after++) {
      await s3?.reset();
      await s3?.seed({ from: 'bytes', 'from.metadata': '{"custom_n":1}' });
      const file = await open(bucket, 'from');
      const fault = s3?.faults.add({ after, error: 'AccessDenied' });
      const error = await move(file).catch((error) => error);
      fault?.remove();
      failed = Boolean(fault?.fired);
      expect(error?.code).toEqual(failed ? 'AccessDenied' : undefined);
      const all = await keys(bucket);
      const whole = all.find((key) => all.includes(`${key}.metadata`)) ?? 'nothing';
      expect([await read(bucket, whole), await noted(bucket, whole, 'n')]).toEqual(['bytes', 1]);
    }
  }
});

tap.test('without conditional writes, updates and locks through one bucket still take turns', async () => {
  const bucket = await bareBucket();
  expect(bucket.store.capabilities.conditionalWrites).toEqual(false);
  await put(bucket, 'f');
  const ids = ['a', 'b', 'c', 'd', 'e'];
  await Promise.all(ids.map((id) => note(bucket, 'f', id, id)));
  expect(await Promise.all(ids.map((id) => noted(bucket, 'f', id)))).toEqual(ids);
  const tries = await Promise.allSettled(ids.map(async () => (await open(bucket, 'f')).lock({ timeoutMillis: 6e5 })));
  expect(tries.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);

  await (await put(bucket, 'g', 'old')).delete({ mode: 'trash' });
  await (await put(bucket, 'g', 'new')).delete({ mode: 'trash' });
  const [newer, older] = await (await bucket.getTrash()).list();
  await newer.file.restore();
  await expect(older.file.restore()).rejects.toThrow('already exists');
  expect(await read(bucket, 'g')).toEqual('new');
});

tap.test('handles on a Bucket made with new go by what the provider can really do', async () => {
  const bucket = await bareBucket();
  const early = () => new Bucket(bucket.smartbucketRef, bucket.name);
  const handle = (fileName: string) => new File({ directoryRefArg: new Directory(early(), null, ''), fileName });
  await put(bucket, 'a');
  await early().store.move('a', 'b');
  await handle('b').move({ path: 'c/', overwrite: false });
  await handle('c/b').lock();
  await handle('c/b').unlock({ force: true });
  expect(await new Directory(early(), null, '').listDirectories()).toHaveLength(1);
  expect(await keys(bucket)).toEqual(['c/b', 'c/b.metadata']);
});

export default tap.start();

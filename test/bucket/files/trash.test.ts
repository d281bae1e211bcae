import { readFileSync } from 'node:fs';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore } from '../on-every-store.js';
import { keys, names, note, noted, open, put, read, trashed } from './handles.js';

onEveryStore('a trashed file is listed, and restored with its metadata', async ({ bucket }) => {
  const file = await put(bucket, 'tax/2031.csv', 'figures');
  await note(bucket, 'tax/2031.csv', 'n', 1);
  const before = Date.now();
  await file.delete({ mode: 'trash' });
  await expect(open(bucket, 'tax/2031.csv')).rejects.toThrow({ code: 'NotFound' });
  const trash = await bucket.getTrash();
  const name = await trash.getTrashKeyByOriginalBasePath('tax/2031.csv');
  expect(names(await (await trash.getTrashDir()).listFiles())).toEqual([name, `${name}.metadata`]);
  const [entry] = await trash.list();
  expect([entry.originalPath, entry.deletedAt >= before]).toEqual(['tax/2031.csv', true]);

  const found = await trashed(bucket, 'tax/2031.csv');
  await found.restore({ useOriginalPath: true });
  expect(await read(bucket, 'tax/2031.csv.metadata')).toEqual('{"custom_n":1}');
  await expect(found.restore()).rejects.toThrow('is not in the trash');
  await found.restore({ toPath: 'saved/copy.csv' });
  await found.delete({ mode: 'trash' });
  await found.restore({ toPath: 'again/' });
  expect([await read(bucket, 'again/copy.csv'), await noted(bucket, 'again/copy.csv', 'n')]).toEqual(['figures', 1]);

  for (const mode of ['trash', 'trash', 'permanent'] as const) await found.delete({ mode });
  expect(await keys(bucket)).toEqual([]);
  await expect(trashed(bucket, 'tax/2031.csv')).rejects.toThrow('File not found in the trash');
  await expect(file.delete({ mode: 'permanent' })).resolves.toEqual(undefined);
});

onEveryStore('every deletion of a path is kept, and none is restored over a file unasked', async ({ bucket }) => {
  for (const version of ['1', '2', '3']) {
    const file = await put(bucket, 'f', version);
    await note(bucket, 'f', 'version', version);
    await file.delete({ mode: 'trash' });
  }
  await (await put(bucket, 'ff')).delete({ mode: 'trash' });
  const trash = await bucket.getTrash();
  const state = async (path: string) => [await read(bucket, path), await noted(bucket, path, 'version')];
  const [, second, first] = await trash.list({ path: 'f' });
  await (await trashed(bucket, 'f')).restore();
  await expect(first.file.restore()).rejects.toThrow('Set overwrite:true');
  await expect(first.file.restore({ toPath: 'f' })).rejects.toThrow({ code: 'PreconditionFailed' });
  expect(await state('f')).toEqual(['3', '3']);
  await first.file.restore({ overwrite: true });
  expect(await state('f')).toEqual(['1', '1']);

  await first.file.delete({ mode: 'trash' });
  expect(await (await trashed(bucket, 'f')).getContentsAsString()).toEqual('1');
  await second.file.restore({ toPath: 'g' });
  expect(await state('g')).toEqual(['2', '2']);
});

onEveryStore('paths whose base64 is too long or holds slashes are trashed and restored', async ({ bucket }) => {
  const long = (parts: number) => Array.from({ length: parts }, () => String(parts).repeat(99)).join('/');
  // In base64, one ends with a slash, the next lies under it, and others hold several.
  const paths = [long(3), long(8), 'ab¿', 'añп', 'a¿', 'a¿c', '\u0fff\u0fff', 'x\u03ff\ufffd'];
  expect(paths.filter((path) => Buffer.from(path).toString('base64').includes('/')).length).toBeGreaterThan(3);
  for (const path of paths) await (await put(bucket, path)).delete({ mode: 'trash' });
  const listed = await (await bucket.getTrash()).list();
  expect(listed.map(({ originalPath }) => originalPath).sort()).toEqual([...paths].sort());
  for (const path of paths) {
    await (await trashed(bucket, path)).restore();
    expect(await read(bucket, path)).toEqual(path);
  }
  expect(await bucket.listAllObjectsArray('.trash')).toEqual([]);
});

onEveryStore('trashing a missing file leaves nothing behind', async ({ bucket }) => {
  const file = await put(bucket, 'f');
  await bucket.fastRemove({ path: 'f' });
  await expect(file.delete({ mode: 'trash' })).rejects.toThrow({ code: 'NotFound' });
  expect(await keys(bucket)).toEqual([]);
});

onEveryStore(
  'a file that the disk cannot take back stays in the trash',
  async ({ bucket }) => {
    const file = await put(bucket, 'a');
    await file.delete({ mode: 'trash' });
    await put(bucket, 'a/b');
    await expect(file.restore()).rejects.toThrow({ code: 'InvalidKey' });
    await file.restore({ toPath: 'a' });
    expect(await read(bucket, 'a/a')).toEqual('a');
  },
  ['fs'],
);

onEveryStore('metadata, a lock and trash stored in version 1 are understood', async ({ bucket }) => {
  const sample = JSON.parse(readFileSync('test/formats/bucket-files/version-1.json', 'utf8'));
  for (const [key, contents] of Object.entries<string>(sample)) await bucket.store.put(key, contents);
  expect(await noted(bucket, 'held.txt', 'topics')).toEqual(['a', 'é']);
  await expect(bucket.fastRemove({ path: 'held.txt' })).rejects.toThrow('locked until 2200-01-01');
  const entries = await (await bucket.getTrash()).list({ path: 'notes/plan.txt' });
  expect(await Promise.all(entries.map(({ file }) => file.getContentsAsString()))).toEqual(['second', 'first']);
  await entries[0].file.restore();
  expect(await noted(bucket, 'notes/plan.txt', 'draft')).toEqual('second');
});

export default tap.start();

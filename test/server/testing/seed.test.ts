import { hash, randomBytes } from 'node:crypto';
import { mkdir, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fixtures } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer } from '../open-server.js';

tap.test('seeded objects have their bytes, type and metadata, and meet no fault and leave no request', async () => {
  const { server, s3, text } = await openServer();
  const fault = server.faults.add({ operation: 'PutObject', error: 'SlowDown' });
  const bytes = new TextEncoder().encode('abc');
  const rich = { body: 'x', contentType: 'a/b', metadata: { By: 'me' }, headers: { 'Cache-Control': 'no-store' } };
  const result = await server.seed({ [Bucket]: { 'ü/a.json': '"ü"', bytes, empty: '', rich }, second: {} });
  bytes.fill(0);
  expect([result, fault.fired, server.requests.count()]).toEqual([{ objects: 4, skipped: [] }, 0, 0]);
  expect([await text('ü/a.json'), await text('bytes'), await text('empty')]).toEqual(['"ü"', 'abc', '']);
  expect(await s3.headObject({ Bucket, Key: 'ü/a.json' })).toMatchObject({
    ContentType: 'application/json',
    ETag: `"${hash('md5', '"ü"')}"`,
  });
  expect(await s3.headObject({ Bucket, Key: 'rich' })).toMatchObject({
    ContentType: 'a/b',
    Metadata: { by: 'me' },
    CacheControl: 'no-store',
  });
  expect((await s3.listBuckets()).Buckets.map(({ Name }) => Name)).toEqual([Bucket, 'second']);
});

tap.test('a folder is seeded under its paths, and no link leads out of it or round in circles', async () => {
  const { server, keys, bytes } = await openServer();
  const root = await fixtures.tempDir();
  const folder = join(root, 'data');
  const large = randomBytes(3 * MiB + 1);
  await mkdir(join(folder, 'deep'), { recursive: true });
  await mkdir(join(root, 'data-private'));
  await writeFile(join(root, 'data-private/secret'), 'secret');
  await writeFile(join(folder, '.empty'), '');
  await writeFile(join(folder, 'deep/large.bin'), large);
  await symlink(join(folder, 'deep'), join(folder, 'alias'), 'junction');
  await symlink(folder, join(folder, 'loop'), 'junction');
  await symlink(join(root, 'data-private'), join(folder, 'out'), 'junction');

  const { skipped } = await server.seed({ [Bucket]: pathToFileURL(folder) });
  expect(await keys()).toEqual(['.empty', 'alias/large.bin', 'deep/large.bin']);
  expect((await bytes('deep/large.bin')).equals(large)).toEqual(true);
  expect(skipped.map(({ key, reason }) => `${key}: ${reason}`).sort()).toEqual([
    'loop: It is a link that makes a loop.',
    'out: It is a link out of the folder.',
  ]);
});

tap.test('a seed that cannot work is refused with its bucket and key', async () => {
  const { server, keys } = await openServer();
  for (const [seed, message] of [
    ['./folder', /by bucket/],
    [{ 'Bad Name': {} }, /"Bad Name" is not a valid bucket name/],
    [{ [Bucket]: './no/such/folder' }, /there is no folder/],
    [{ [Bucket]: new Map([['k', 'v']]) }, /plain object/],
    [{ [Bucket]: { k: 5 } }, /"k" in bucket: its body must be/],
    [{ [Bucket]: { k: { Body: 'x' } } }, /no field "Body"/],
    [{ [Bucket]: { k: { body: 'x', metadata: { a: 'line\nbreak' } } } }, /fit for an HTTP header/],
    [{ [Bucket]: { '': 'x' } }, /not empty/],
    [{ [Bucket]: { ['k'.repeat(1025)]: 'x' } }, /1,024 bytes/],
  ]) {
    await expect(server.seed(seed)).rejects.toThrow(message);
  }
  expect(await keys()).toEqual([]);
});

export default tap.start();

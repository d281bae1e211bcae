import { hash, randomBytes } from 'node:crypto';
import { mkdir, readFile, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Store } from '../../../ts/server/store/index.js';
import { fixtures } from '../../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer } from '../open-server.js';

const O = '._storage_object';
const PUBLIC = JSON.stringify({
  Version: '2012-10-17',
  Statement: [{ Effect: 'Allow', Principal: '*', Action: 's3:GetObject', Resource: 'arn:aws:s3:::bucket/*' }],
});

async function legacyFolder(files) {
  const directory = await fixtures.tempDir();
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(directory, name)), { recursive: true });
    if (content === null) await mkdir(join(directory, name));
    else await writeFile(join(directory, name), content);
  }
  return {
    directory,
    open: (more = {}) => openServer({ storage: { directory, ...more } }),
    report: async () =>
      (await readFile(join(directory, '.tstest-kit/import-report.txt'), 'utf8')).trim().split('\n').sort(),
  };
}

tap.test('objects, metadata, dates and policies are imported once, and the originals stay', async () => {
  const large = randomBytes(2 * MiB);
  const files = {
    [`bucket/a/ü b.txt${O}`]: 'hello',
    [`bucket/a/ü b.txt${O}.md5`]: `${hash('md5', 'hello')}\r\n`,
    [`bucket/a/ü b.txt${O}.metadata.json`]: '\ufeff{ "Content-Type": "text/plain", "x-amz-meta-by": "me" }',
    [`bucket/a/${O}`]: '',
    [`bucket/large${O}`]: large,
    [`bucket/large${O}.md5`]: `${'a'.repeat(32)}-2`,
    empty: null,
    '.policies/bucket.policy.json': PUBLIC,
  };
  const { directory, open } = await legacyFolder(files);
  const LastModified = new Date('2020-02-03T04:05:06Z');
  await utimes(join(directory, `bucket/a/ü b.txt${O}`), LastModified, LastModified);

  const { server, s3, url, keys, bytes } = await open();
  expect(await keys()).toEqual(['a/', 'a/ü b.txt', 'large']);
  expect((await s3.listBuckets()).Buckets.map(({ Name }) => Name)).toEqual([Bucket, 'empty']);
  expect(await s3.headObject({ Bucket, Key: 'a/ü b.txt' })).toMatchObject({
    ContentType: 'text/plain',
    Metadata: { by: 'me' },
    ETag: `"${hash('md5', 'hello')}"`,
    LastModified,
  });
  expect((await s3.headObject({ Bucket, Key: 'large' })).ETag).toEqual(`"${'a'.repeat(32)}-2"`);
  expect((await bytes('large')).equals(large)).toEqual(true);
  expect(await (await fetch(`${url}/bucket/a/ü b.txt`)).text()).toEqual('hello');

  await s3.deleteObject({ Bucket, Key: 'large' });
  await server.stop();
  const second = await open();
  expect(await second.keys()).toEqual(['a/', 'a/ü b.txt']);
  await second.server.reset();
  await second.server.stop();
  expect(await (await open()).keys()).toEqual([]);
  for (const [name, content] of Object.entries(files)) {
    if (content !== null) expect((await readFile(join(directory, name))).equals(Buffer.from(content))).toEqual(true);
  }
});

tap.test('each damaged file is reported by name, and the rest is imported', async () => {
  const { open, report } = await legacyFolder({
    [`bucket/fine${O}`]: 'fine',
    [`bucket/meta${O}`]: 'meta',
    [`bucket/meta${O}.metadata.json`]: '{ "content-ty',
    [`bucket/rot${O}`]: 'rot',
    [`bucket/rot${O}.md5`]: hash('md5', 'other'),
    [`bucket/gone${O}.md5`]: hash('md5', 'gone'),
    [`Not_Valid/k${O}`]: 'x',
    '.policies/bucket.policy.json': '{',
    '.multipart/42/part-1': 'x',
  });
  const { keys, text, url } = await open();
  expect([await keys(), await text('meta')]).toEqual([['fine', 'meta', 'rot'], 'meta']);
  expect((await fetch(`${url}/bucket/fine`)).status).toEqual(403);
  expect((await report()).map((line) => line.split(/[:,]/)[0])).toEqual([
    '.multipart/42 was not imported',
    '.policies/bucket.policy.json was not imported',
    'Not_Valid was not imported',
    `bucket/gone${O}.md5 describes an object that is missing.`,
    `bucket/meta${O}.metadata.json is damaged`,
    `bucket/rot${O} may be damaged`,
  ]);
});

tap.test('an import that is cut off goes on where it stopped', async () => {
  const names = Array.from({ length: 60 }, (_, index) => `k${String(index).padStart(2, '0')}`);
  const { open } = await legacyFolder(Object.fromEntries(names.map((name) => [`bucket/${name}${O}`, name])));
  const { create } = Store.prototype;
  let written = 0;
  let limit = 25;
  Store.prototype.create = function (...parameters) {
    if (written === limit) throw new Error('the disk is full');
    written++;
    return create.apply(this, parameters);
  };
  try {
    await expect(open()).rejects.toThrow(/the disk is full/);
    limit = -1;
    expect([await (await open()).keys(), written]).toEqual([names, 60]);
  } finally {
    Store.prototype.create = create;
  }
});

tap.test('nothing is imported from a folder in another layout, or onto a clean slate', async () => {
  const other = await (await legacyFolder({ 'src/index.ts': '' })).open();
  expect((await other.s3.listBuckets()).Buckets.map(({ Name }) => Name)).toEqual([Bucket]);
  const clean = await (await legacyFolder({ [`bucket/k${O}`]: 'x' })).open({ cleanSlate: true });
  expect(await clean.keys()).toEqual([]);
});

export default tap.start();

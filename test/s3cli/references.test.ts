import { readdir, readFile } from 'node:fs/promises';
import { PutBucketPolicyCommand } from '@aws-sdk/client-s3';
import { ObjectStore } from '../../ts/storage/index.js';
import { createProvider } from '../../ts/storage/providers/memory/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { createCli } from './harness.js';
import { onLocal, onS3, PLACES } from './places.js';

const KEYS = [
  'top.txt',
  'videos/a.mp4',
  'videos/old/b.mp4',
  'videos2/c.mp4',
  'p (2020)/a+b.jpg',
  'p 2020/aab.jpg',
  'n1',
];

for (const [place, open] of PLACES) {
  tap.test(`${place}: ls, info and rm read aliases, folders, globs and bucket/key alike`, async () => {
    const cli = await open();
    await cli.configure('[aliases]\nvideos = "prefix:videos/*"\nreadme = "top.txt"\n');
    for (const key of KEYS) await cli.store.put(key, key);
    const videos = ['videos/a.mp4', 'videos/old/b.mp4'];
    for (const [references, keys] of [
      [['videos'], videos],
      [['@videos', 'videos/', 'videos/old/'], videos],
      [['readme'], ['top.txt']],
      [['videos/*'], ['videos/a.mp4']],
      [['vid*/'], [...videos, 'videos2/c.mp4']],
      [['p (2020)/a+*'], ['p (2020)/a+b.jpg']],
      [[`s3://${cli.bucket}/top.txt`], ['top.txt']],
      [[`s3://${cli.bucket}/*`], ['n1', 'top.txt']],
      [['videos/**/[!a].mp4'], ['videos/old/b.mp4']],
      [['videos*/{b..c}.mp4'], ['videos2/c.mp4']],
      [[`s3://${cli.bucket}/videos/`], videos],
    ]) {
      for (const command of [['ls'], ['info'], ['rm', '--dry-run']]) {
        const found = await cli.json(...command, ...references);
        expect([command, references, found.map(({ key }) => key).sort()]).toEqual([command, references, keys]);
      }
    }
    await cli.json('copy', `s3://${cli.bucket}/top.txt`, `${cli.bucket}/copy.txt`);
    await cli.json('move', 'copy.txt', '@videos');
    expect(await cli.keys('copy.txt')).toEqual(['videos/copy.txt']);
  });

  tap.test(`${place}: what only resembles a file or folder deletes nothing`, async () => {
    const cli = await open();
    for (const key of KEYS) await cli.store.put(key, key);
    expect((await cli.fail('rm', 'videos', '-y')).help).toInclude('end it with /');
    for (const reference of [
      'n[1]',
      '/',
      '*.gif',
      's3://other/top.txt',
      'other/top.txt',
      `${cli.bucket}/`,
      `${cli.bucket}/a.mp4`,
      '.s3cli/',
      'prefix:',
      '?{5..10}',
    ]) {
      expect([reference, (await cli.fail('rm', reference, '-y')).exit > 0]).toEqual([reference, true]);
    }
    expect(await cli.keys()).toEqual(KEYS.toSorted());
  });

  tap.test(`${place}: a folder that is called as the bucket does not become the bucket once it is empty`, async () => {
    const cli = await open();
    const glob = `${cli.bucket}/**`;
    for (const key of ['kept', `${cli.bucket}/gone`]) await cli.store.put(key, '');
    await cli.json('rm', glob, '-y');
    for (const args of [
      ['rm', glob, '-y'],
      ['rm', `${cli.bucket}/kept`, '-y'],
      ['move', glob, 'x/'],
      ['copy', glob, 'x/'],
    ]) {
      expect((await cli.fail(...args)).help).toInclude('start with s3://');
    }
    expect([await cli.keys(), await cli.keys(glob)]).toEqual([['kept'], ['kept']]);
    expect(await cli.json('info', `${cli.bucket}/kept`)).toMatchObject([{ key: 'kept' }]);
  });

  tap.test(`${place}: pushes and moves that run at once leave every ID on its own file`, async () => {
    const cli = await open();
    const push = async (input, ...args) =>
      (await cli.run(['push', '-', '-o', 'short', ...args], { input })).stdout.trim();
    const moved = await push('moved', '-k', 'shared');
    await cli.json('move', 'shared', 'away');
    const texts = ['0', '1', '2', '3', '4', '5'];
    const [own, shared] = await Promise.all([
      Promise.all(texts.map((text) => push(text))),
      Promise.all(texts.map((text) => push(text, '-k', 'shared'))),
      cli.json('move', moved, 'further'),
    ]);
    expect(await Promise.all([...own, moved].map(cli.cat))).toEqual([...texts, 'moved']);
    expect(await cli.json('info', ...shared)).toMatchObject([{ key: 'shared' }]);
    expect(shared).toContain((await cli.json('ls', 'shared'))[0].id);
  });
}

tap.test("info has every field of a file's entry, and shows escape codes escaped", async () => {
  const cli = await onLocal();
  const { id, key, etag } = await cli.push(
    'a.txt',
    'hello',
    '-m',
    '{"note":"\\u001b[2J"}',
    '--cache-control',
    'no-store',
  );
  const [entry] = await cli.json('stat', id);
  expect(entry).toMatchObject({ id, key, etag, name: 'a.txt', size: 5, cacheControl: 'no-store', encrypted: false });
  expect(entry).toMatchObject({ createdAt: entry.updatedAt, expiresAt: null, storageClass: null });
  expect([entry.contentType.split(';')[0], entry.metadata.note]).toEqual(['text/plain', '\x1b[2J']);
  expect((await cli.run(['info', id])).stdout).toInclude('note = \\x1b[2J\n');
});

tap.test(
  'among thousands of keys and IDs, lookups cost what they do among few, and ls and rm go by pages',
  async () => {
    const cli = await onS3();
    const { requests } = cli.s3;
    const cost = async (...args) => {
      requests.clear();
      await cli.json(...args);
      return requests.count();
    };
    const { id } = await cli.push('a.txt', 'a');
    await cli.json('move', id, 'mine/moved.txt');
    for (const name of ['b', 'c', 'd']) await cli.push(name, name, '-k', 'mine/');
    const costs = async () => [await cost('info', id), await cost('info', 'mine/moved.txt')];
    const few = await costs();

    const seeds = Array.from({ length: 2100 }, (_, at) => [
      [`many/${at}`, ''],
      [`.s3cli/v1/ids/${(at * 7919).toString(16).split('').reverse().join('').padEnd(12, '0')}-`, '{}'],
    ]);
    await cli.s3.seed(Object.fromEntries(seeds.flat()));
    expect(await costs()).toEqual(few);
    expect((await cli.json('ls', 'mine/')).filter((file) => file.id)).toHaveLength(4);
    // One page of the lookup before it is jumped over, three of files, up to three of the lookup, one moved record.
    expect(await cost('ls', '--limit', '5000')).toBeLessThanOrEqual(8);
    expect(await cost('rm', 'many/', '-y')).toBeLessThanOrEqual(9);
    expect([requests.count('DeleteObjects'), (await cli.keys()).length]).toEqual([3, 4]);
  },
);

tap.test('a batched delete names the keys that stayed, and their IDs still work', async () => {
  const cli = await onS3();
  const kept = await cli.push('kept', 'K', '-k', 'd/');
  await cli.push('gone', 'G', '-k', 'd/');
  await cli.store.put('d/', '');
  const deny = {
    Effect: 'Deny',
    Principal: '*',
    Action: 's3:DeleteObject',
    Resource: `arn:aws:s3:::${cli.bucket}/d/kept`,
  };
  const Policy = JSON.stringify({ Version: '2012-10-17', Statement: [deny] });
  await cli.s3.client.send(new PutBucketPolicyCommand({ Bucket: cli.bucket, Policy }));
  const { exit, errors, stdout } = await cli.fail('rm', 'd/', '-y');
  expect([exit, errors]).toMatchObject([1, [{ code: 'AccessDenied', details: { key: 'd/kept' } }]]);
  expect(JSON.parse(stdout).map(({ key }) => key)).toEqual(['d/', 'd/gone']);
  expect((await cli.fail('bucket', 'empty', cli.bucket, '-y')).errors).toMatchObject([
    { details: { key: 'd/kept' } },
    { code: 'BucketNotEmpty' },
  ]);
  expect(await cli.cat(kept.id)).toEqual('K');
});

tap.test('a stored lookup of version 1 opens, and a newer record is refused', async () => {
  const cli = await createCli();
  const folder = new URL('../formats/s3cli-ids/', import.meta.url);
  expect(await readdir(folder)).toEqual(['version-1.json']);
  const sample = JSON.parse(await readFile(new URL('version-1.json', folder), 'utf8'));
  for (const [key, body] of Object.entries(sample.objects)) await cli.store.put(key, body);
  expect(await cli.json('ls', '--sort', 'size', '--order', 'asc')).toMatchObject(sample.files);
  expect(await cli.json('info', ...sample.files.map(({ id }) => id))).toMatchObject(sample.files);
  await cli.store.put('.s3cli/v1/ids/000000000000', '{"version":2}');
  expect((await cli.run(['info', '000000000000'])).stderr).toInclude('A newer s3cli');
});

for (const size of [1, 3]) {
  tap.test(`ls finds every ID when the store answers in pages of ${size}`, async () => {
    const provider = createProvider({ provider: 'memory' });
    const list = provider.list.bind(provider);
    provider.list = (options) => list({ ...options, limit: size });
    const cli = await createCli({ store: new ObjectStore(provider) });
    const files = [];
    for (const name of ['a', 'b', 'c']) {
      const { id } = await cli.push(name, name, '-k', name);
      files.push(...(await cli.json('move', id, 'moved/')), await cli.push(name, name, '-k', name));
      files.push(await cli.push(name, name), await cli.push(name, name, '-k', `.a/${name}2`));
    }
    const pairs = (all) => all.map(({ id, key }) => `${key} ${id}`).sort();
    expect(pairs(await cli.json('ls'))).toEqual(pairs(files));
    expect(pairs(await cli.json('ls', 'moved/'))).toEqual(pairs(files).filter((pair) => pair.startsWith('moved/')));
  });
}

export default tap.start();

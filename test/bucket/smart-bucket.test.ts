import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { inspect } from 'node:util';
import { GetBucketLocationCommand, NoSuchBucket, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { Bucket, SmartBucket } from '../../ts/bucket/index.js';
import { SmartStorage } from '../../ts/server/index.js';
import { openStore, registerProvider } from '../../ts/storage/index.js';
import { MemoryProvider } from '../../ts/storage/providers/memory/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { failureOf } from './failure-of.js';
import { onEveryStore, openBucket } from './on-every-store.js';

function connect(target) {
  const smartBucket = new SmartBucket(target);
  onScopeEnd(() => smartBucket.close());
  return smartBucket;
}

const keys = { accessKey: 'id', accessSecret: 'a-secret-of-ours' };

onEveryStore('a bucket is created, found, emptied and removed', async ({ smartBucket }) => {
  expect(await smartBucket.bucketExists('photos')).toBeFalse();
  expect(await failureOf(smartBucket.getBucketByName('photos'))).toMatchObject({
    code: 'NoSuchBucket',
    message: "Bucket 'photos' not found.",
  });
  const photos = await smartBucket.createBucket('photos');
  await photos.fastPut({ path: '2031/pier.jpg', contents: 'pier' });
  expect(await (await smartBucket.getBucketByName('photos')).listAllObjectsArray()).toEqual(['2031/pier.jpg']);
  expect(await failureOf(smartBucket.removeBucket('photos'))).toMatchObject({ name: 'BucketNotEmpty' });
  await photos.cleanAllContents();
  await photos.delete();
  expect(await smartBucket.bucketExists('photos')).toBeFalse();
  expect(await failureOf(photos.fastPut({ path: 'a', contents: '' }))).toBeInstanceOf(NoSuchBucket);
  expect((await failureOf(photos.fastExists({ path: 'a' }))).code).toEqual('NoSuchBucket');
  expect((await failureOf(smartBucket.removeBucket('photos'))).code).toEqual('NoSuchBucket');
  expect((await failureOf(smartBucket.createBucket('../up'))).code).toEqual('InvalidArgument');
});

onEveryStore('a Bucket made with new works at once, and creates nothing', async ({ smartBucket, bucket }) => {
  await bucket.fastPut({ path: 'a', contents: 'one' });
  const early = new Bucket(smartBucket, bucket.name).store;
  await early.copy('a', 'b');
  expect(await (await early.get('b', { range: { start: 1 } })).text()).toEqual('ne');
  expect((await new Bucket(smartBucket, bucket.name).createCursor().next()).keys).toEqual(['a', 'b']);
  expect((await failureOf(new Bucket(smartBucket, 'absent').fastGet({ path: 'a' }))).code).toEqual('NoSuchBucket');
  expect(await smartBucket.bucketExists('absent')).toBeFalse();
});

onEveryStore('the store of a Bucket made with new can do what the real one can', async ({ smartBucket, bucket }) => {
  const early = new Bucket(smartBucket, bucket.name).store;
  for (const call of [
    (store) => store.presign('a').then((url) => new URL(url).pathname),
    (store) => store.publicUrl('a'),
    (store) => store.buckets.list(),
    (store) => store.put('a', '', { storageClass: 'STANDARD_IA' }),
    (store) => store.copy('a', 'b', { storageClass: 'STANDARD_IA', ifNoneMatch: '*' }).finally(() => store.delete('b')),
  ]) {
    expect(await call(early).catch(String)).toEqual(await call(bucket.store).catch(String));
  }
});

onEveryStore('closing ends every bucket, and can be repeated', async ({ smartBucket, bucket }) => {
  await Promise.all([smartBucket.close(), smartBucket.close()]);
  for (const call of [
    bucket.fastGet({ path: 'a' }),
    smartBucket.bucketExists('a'),
    smartBucket.createBucket('abc'),
  ].map(failureOf)) {
    expect((await call).code).toEqual('Closed');
  }
});

tap.test('each memory: has buckets of its own, and memory://bucket has those of the process', async () => {
  await connect('memory:').createBucket('mine');
  expect(await connect('memory:').bucketExists('mine')).toBeFalse();
  await (await openStore('memory://ours')).put('a', 'shared');
  const ours = await connect('memory://ours').getBucketByName('ours');
  expect(String(await ours.fastGet({ path: 'a' }))).toEqual('shared');
  expect(() => ours.getStorageClient()).toThrow('only for an S3');
});

tap.test('the buckets of a file: URL are its folders', async () => {
  const root = await fixtures.tempDir();
  await connect(`file:${root}`).createBucket('one');
  expect(readdirSync(root)).toEqual(['one']);
});

tap.test('an S3 URL need not name a bucket, and its prefix confines every bucket', async () => {
  const s3 = await fixtures.s3Server({ objects: { outside: '1', 'app/inside': '2' } });
  Object.assign(process.env, {
    AWS_ACCESS_KEY_ID: s3.env.AWS_ACCESS_KEY_ID,
    AWS_SECRET_ACCESS_KEY: s3.env.AWS_SECRET_ACCESS_KEY,
  });
  onScopeEnd(() => ['AWS_ACCESS_KEY_ID', 'AWS_SECRET_ACCESS_KEY'].map((name) => delete process.env[name]));
  await (await connect(`s3://${s3.bucket}/app?endpoint=${s3.url}`).getBucketByName(s3.bucket)).cleanAllContents();
  for (const start of ['s3://', 's3:']) {
    const whole = await connect(`${start}?endpoint=${s3.url}`).getBucketByName(s3.bucket);
    expect(await whole.listAllObjectsArray()).toEqual(['outside']);
  }
});

tap.test('an open store is the bucket "default", and stays open', async () => {
  const store = await fixtures.memory();
  const smartBucket = connect(store);
  await (await smartBucket.getBucketByName('default')).fastPut({ path: 'a', contents: '' });
  expect((await failureOf(smartBucket.createBucket('other'))).code).toEqual('Unsupported');
  await smartBucket.close();
  expect(await store.exists('a')).toBeTrue();
});

tap.test('a registered provider has several buckets only if its config names one', async () => {
  const named = new Map();
  registerProvider('acme', { createProvider: (config) => new MemoryProvider(config.bucket, named) });
  const several = connect({ provider: 'acme', bucket: 'first' });
  await (await several.createBucket('first')).fastPut({ path: 'a', contents: '' });
  expect(await (await several.createBucket('second')).listAllObjectsArray()).toEqual([]);
  expect((await failureOf(connect('acme:').createBucket('third'))).code).toEqual('Unsupported');
});

tap.test('a target that cannot be used is refused with its cause, and without a request', async () => {
  const s3 = await fixtures.s3Server();
  for (const target of [undefined, {}, { ...keys, endpoint: ' ' }])
    expect(() => connect(target)).toThrow('endpoint is required');
  for (const endpoint of ['ftp://127.0.0.1', 'me:hunter2@['])
    expect(() => connect({ ...keys, endpoint })).toThrow('Unable to parse');
  for (const [target, cause] of [
    ['./data', 'does not name a store'],
    ['nowhere:', 'no provider'],
    [{ provider: 'fs' }, 'needs a folder'],
    [{ endpoint: s3.url }, 'needs an accessKey'],
  ]) {
    const error = await failureOf(connect(target).bucketExists('a'));
    expect([error.code, error.message.includes(cause)]).toEqual(['InvalidConfig', true]);
  }
  expect(s3.requests.count()).toEqual(0);
});

tap.test("our server's descriptor works as it is, its own certificate included", async () => {
  const server = await SmartStorage.createAndStart({
    server: { port: 0, silent: true, ssl: { enabled: true } },
    storage: { inMemory: true },
  });
  onScopeEnd(() => server.stop());
  const descriptor = await server.getStorageDescriptor();
  const bucket = await connect(descriptor).createBucket('secure');
  await bucket.fastPut({ path: 'a', contents: 'over TLS' });
  expect(String(await bucket.fastGet({ path: 'a' }))).toEqual('over TLS');
  expect((await failureOf(connect({ ...descriptor, ca: undefined }).bucketExists('secure'))).message).toInclude(
    'certificate',
  );
});

// Opening a store makes no request, so none of these hosts is looked up.
for (const [endpoint, isConditional] of [
  ['s3.amazonaws.com', true],
  ['0123abcd.r2.cloudflarestorage.com', true],
  ['s3.eu-central-003.backblazeb2.com', false],
  ['AMS3.digitaloceanspaces.com:443', false],
  ['https://storage.googleapis.com', false],
]) {
  tap.test(`a descriptor for ${endpoint} ${isConditional ? 'has' : 'lacks'} conditional writes`, async () => {
    const bucket = new Bucket(connect({ ...keys, endpoint }), 'any');
    await bucket.getBaseDirectory();
    expect(bucket.hasConditionalWrites).toEqual(isConditional);
  });
}

tap.test('logging a bucket shows no secret', async () => {
  const s3 = await fixtures.s3Server();
  const smartBucket = connect(s3.descriptor);
  const file = await (await smartBucket.getBucketByName(s3.bucket)).fastPut({ path: 'a', contents: '' });
  expect(inspect(file, { depth: null }) + JSON.stringify(file)).not.toInclude(s3.descriptor.accessSecret);
  expect(smartBucket.config).toEqual(s3.descriptor);
});

tap.test('keys that may not list buckets still find their own', async () => {
  const { s3, smartBucket, bucket } = await openBucket('s3');
  s3.faults.add({ operation: 'ListBuckets', error: 'AccessDenied' });
  expect([await smartBucket.bucketExists(bucket.name), await smartBucket.bucketExists('absent')]).toEqual([
    true,
    false,
  ]);
});

tap.test("all buckets use the one storageClient, with its user's middleware and commands", async () => {
  const { smartBucket, bucket } = await openBucket('s3');
  const other = await smartBucket.createBucket('other');
  for (const path of ['a', 'b']) await bucket.fastPut({ path, contents: '' });
  const client = bucket.getStorageClient();
  expect(client).toBeInstanceOf(S3Client);
  expect([other.getStorageClient(), smartBucket.s3Client].every((each) => each === client)).toBeTrue();
  const seen = [];
  client.middlewareStack.add((next) => (args) => {
    seen.push(`${args.input.Bucket}/${args.input.Key}`);
    return next(args);
  });
  for (const each of [bucket, other]) await each.fastPut({ path: 'c', contents: '' });
  expect(seen).toEqual([`${bucket.name}/c`, 'other/c']);
  await client.send(new GetBucketLocationCommand({ Bucket: 'other' }));
  const Body = Readable.from([Buffer.from('raw')]);
  await client.send(new PutObjectCommand({ Bucket: 'other', Key: 'd', Body, ContentLength: 3 }));
  expect(String(await other.fastGet({ path: 'd' }))).toEqual('raw');
});

tap.test('storageClient can be replaced before the first call only', async () => {
  const s3 = await fixtures.s3Server();
  const smartBucket = connect({ ...s3.descriptor, accessSecret: 'wrong' });
  smartBucket.storageClient = s3.client;
  await (await smartBucket.getBucketByName(s3.bucket)).fastPut({ path: 'a', contents: '' });
  expect(() => Object.assign(smartBucket, { storageClient: s3.client })).toThrow('in use');
});

export default tap.start();

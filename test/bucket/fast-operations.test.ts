import { NoSuchKey, NotFound, PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { Bucket, SmartBucket } from '../../ts/bucket/index.js';
import { StorageError } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { failureOf } from './failure-of.js';
import { onEveryStore, openBucket } from './on-every-store.js';

const read = async (bucket, path) => String(await bucket.fastGet({ path }));
const attributes = { contentType: 'text/csv', cacheControl: 'no-store', metadata: { owner: 'zoë', stage: 'draft' } };

onEveryStore('text, bytes and nothing at all come back as Buffers', async ({ bucket }) => {
  for (const [path, contents] of [
    ['notes/é +&%.txt', 'grüße'],
    ['bytes', Buffer.from([0, 255])],
    ['empty', ''],
  ]) {
    const file = await bucket.fastPut({ path, contents });
    expect(file.getBasePath()).toEqual(path);
    expect((await bucket.fastGet({ path })).equals(Buffer.from(contents))).toBeTrue();
    expect(await bucket.fastExists({ path })).toBeTrue();
    await bucket.fastRemove({ path });
    await bucket.fastRemove({ path });
    expect(await bucket.fastExists({ path })).toBeFalse();
  }
});

onEveryStore('a put replaces only when told to', async ({ bucket }) => {
  await bucket.fastPut({ path: 'a', contents: 'old' });
  for (const overwrite of [undefined, false]) {
    expect(await failureOf(bucket.fastPut({ path: 'a', contents: 'new', overwrite }))).toMatchObject({
      code: 'PreconditionFailed',
      message: `Object already exists at path 'a' in bucket '${bucket.name}'. Set overwrite:true to replace it.`,
    });
  }
  expect(await read(bucket, 'a')).toEqual('old');
  await bucket.fastPut({ path: 'a', contents: 'new', overwrite: true });
  expect(await read(bucket, 'a')).toEqual('new');
});

onEveryStore("a missing object is a StorageError and the SDK's error at once", async ({ bucket }) => {
  const both = { sourcePath: 'none', destinationPath: 'b' };
  for (const [call, type] of [
    [() => bucket.fastGet({ path: 'none' }), NoSuchKey],
    [() => bucket.fastGetStream({ path: 'none' }, 'webstream'), NoSuchKey],
    [() => bucket.fastGetReplaySubject({ path: 'none' }), NoSuchKey],
    [() => bucket.fastStat({ path: 'none' }), NotFound],
    [() => bucket.fastCopy(both), NotFound],
    [() => bucket.fastMove(both), NotFound],
    [() => bucket.fastMove({ ...both, destinationPath: 'none' }), NotFound],
  ]) {
    const error = await failureOf(call());
    expect([error instanceof StorageError, error instanceof type]).toEqual([true, true]);
    expect(error).toMatchObject({ code: 'NotFound', name: type.name, $metadata: { httpStatusCode: 404 } });
  }
});

onEveryStore('a call without a path or contents is refused, and changes nothing', async ({ bucket }) => {
  await bucket.fastPut({ path: 'a', contents: 'kept' });
  for (const call of [
    () => bucket.fastPut({ contents: '' }),
    () => bucket.fastPut({ path: 'a', overwrite: true }),
    () => bucket.fastPutStream({ path: 'a', readableStream: 'text', overwrite: true }),
    () => bucket.fastGetStream({ path: 'a' }, 'other'),
    () => bucket.fastMove({ sourcePath: 'a' }),
    () => bucket.fastRemove({}),
  ]) {
    expect((await failureOf(call())).code).toMatch(/^Invalid(Argument|Key)$/);
  }
  expect([await bucket.listAllObjectsArray(), await read(bucket, 'a')]).toEqual([['a'], 'kept']);
});

onEveryStore('fastStat has the fields of HeadObject', async ({ bucket }) => {
  const { etag } = await bucket.store.put('docs/a.csv', '1,2', attributes);
  const stat = await bucket.fastStat({ directory: await bucket.getDirectoryFromPath({ path: 'docs' }), path: 'a.csv' });
  expect(stat).toMatchObject({
    $metadata: { httpStatusCode: 200 },
    ContentLength: 3,
    ContentType: 'text/csv',
    CacheControl: 'no-store',
    ETag: `"${etag}"`,
    Metadata: attributes.metadata,
  });
  expect(stat.LastModified).toBeInstanceOf(Date);
});

onEveryStore('isFile and isDirectory go by whole names', async ({ bucket }) => {
  await bucket.fastPut({ path: 'inbox/letter.txt', contents: '' });
  const kinds = [];
  for (const path of ['inbox', 'inbox/', 'in', 'inbox/letter.txt', 'inbox/letter']) {
    kinds.push(`${await bucket.isDirectory({ path })} ${await bucket.isFile({ path })}`);
  }
  expect(kinds).toEqual(['true false', 'true false', 'false false', 'false true', 'false false']);
});

onEveryStore('a copy keeps, extends or replaces native metadata, in any bucket', async ({ smartBucket, bucket }) => {
  await bucket.store.put('a b+é', 'rows', attributes);
  for (const targetBucket of [bucket, await smartBucket.createBucket('backup'), (await openBucket('memory')).bucket]) {
    for (const [options, Metadata] of [
      [{}, attributes.metadata],
      [{ nativeMetadata: { Stage: 'final' } }, { owner: 'zoë', stage: 'final' }],
      [{ nativeMetadata: { only: 'this' }, deleteExistingNativeMetadata: true }, { only: 'this' }],
      [{ deleteExistingNativeMetadata: true }, {}],
    ]) {
      await bucket.fastCopy({ sourcePath: 'a b+é', destinationPath: 'copy', targetBucket, ...options });
      const stat = await targetBucket.fastStat({ path: 'copy' });
      expect([await read(targetBucket, 'copy'), stat.ContentType, stat.Metadata]).toEqual([
        'rows',
        'text/csv',
        Metadata,
      ]);
    }
    const strict = bucket.fastCopy({ sourcePath: 'a b+é', destinationPath: 'copy', targetBucket, overwrite: false });
    expect((await failureOf(strict)).message).toInclude(`'copy' in bucket '${targetBucket.name}'`);
  }
  await bucket.fastCopy({ sourcePath: 'a b+é', nativeMetadata: { stage: 'in place' } });
  expect((await bucket.fastStat({ path: 'a b+é' })).Metadata).toEqual({ owner: 'zoë', stage: 'in place' });
});

onEveryStore('a move carries both kinds of metadata, in any bucket', async ({ smartBucket, bucket }) => {
  for (const targetBucket of [await smartBucket.createBucket('backup'), (await openBucket('fs')).bucket, bucket]) {
    await bucket.store.put('draft', 'rows', attributes);
    const draft = await (await bucket.getBaseDirectory()).getFile({ path: 'draft' });
    await (await draft.getMetaData()).storeCustomMetaData({ key: 'tags', value: ['q3'] });
    await bucket.fastMove({ sourcePath: 'draft', destinationPath: 'final', targetBucket });
    const moved = await (await targetBucket.getBaseDirectory()).getFile({ path: 'final' });
    expect(await (await moved.getMetaData()).getCustomMetaData({ key: 'tags' })).toEqual(['q3']);
    expect(await targetBucket.fastStat({ path: 'final' })).toMatchObject({
      ContentType: 'text/csv',
      Metadata: attributes.metadata,
    });
    expect(await bucket.listAllObjectsArray('draft')).toEqual([]);
  }
});

onEveryStore('a move onto another object needs overwrite, and one onto itself keeps it', async ({ bucket }) => {
  for (const path of ['a', 'b']) await bucket.fastPut({ path, contents: path });
  expect((await failureOf(bucket.fastMove({ sourcePath: 'a', destinationPath: 'b' }))).code).toEqual(
    'PreconditionFailed',
  );
  for (const overwrite of [false, true]) await bucket.fastMove({ sourcePath: 'a', destinationPath: 'a', overwrite });
  expect([await read(bucket, 'a'), await read(bucket, 'b')]).toEqual(['a', 'b']);
  await bucket.fastMove({ sourcePath: 'a', destinationPath: 'b', overwrite: true });
  expect([await bucket.listAllObjectsArray(), await read(bucket, 'b')]).toEqual([['b'], 'a']);
});

onEveryStore(
  'a move onto itself through a second connection keeps the object, and one onto its twin does not',
  async ({ kind, bucket, target }) => {
    const second = new SmartBucket(target);
    onScopeEnd(() => second.close());
    const move = { sourcePath: 'x/a', destinationPath: 'x/a', overwrite: true };
    await bucket.fastPut({ path: 'x/a', contents: 'same' });
    await bucket.fastMove({ ...move, targetBucket: await second.getBucketByName(bucket.name) });
    expect(await bucket.listAllObjectsArray()).toEqual(['x/a']);
    const { bucket: twin } = await openBucket(kind);
    await twin.fastPut({ path: 'x/a', contents: 'same' });
    await bucket.fastMove({ ...move, targetBucket: twin });
    expect([await bucket.listAllObjectsArray(), await twin.listAllObjectsArray()]).toEqual([[], ['x/a']]);
  },
  ['fs', 's3'],
);

onEveryStore('cleanAllContents empties its own bucket, locks and trash included', async ({ smartBucket, bucket }) => {
  const other = await smartBucket.createBucket('other');
  await other.fastPut({ path: 'kept', contents: '' });
  await (await bucket.fastPut({ path: 'a/locked', contents: '' })).lock();
  await (await bucket.fastPut({ path: 'trashed', contents: '' })).delete({ mode: 'trash' });
  await bucket.cleanAllContents();
  expect([await bucket.listAllObjectsArray(), await other.listAllObjectsArray()]).toEqual([[], ['kept']]);
});

tap.test('cleanAllContents goes on past a page that fails, and then says so', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await s3.seed(Object.fromEntries(Array.from({ length: 1005 }, (_, n) => [`key-${n}`, ''])));
  s3.faults.add({ operation: 'DeleteObjects', times: 1, error: 'AccessDenied' });
  const error = await failureOf(bucket.cleanAllContents());
  expect([error.code, error.message.split(' ')[0]]).toEqual(['AccessDenied', '1000']);
  expect(await bucket.listAllObjectsArray()).toHaveLength(1000);
});

tap.test('on s3 a new object is one request, and a copy to another bucket downloads nothing', async () => {
  const { smartBucket, bucket, s3 } = await openBucket('s3');
  const targetBucket = await smartBucket.createBucket('backup');
  s3.requests.clear();
  await bucket.fastPut({ path: 'a', contents: 'rows' });
  expect(s3.requests.count()).toEqual(1);
  await bucket.fastCopy({ sourcePath: 'a', targetBucket });
  expect([s3.requests.count('CopyObject'), s3.requests.count({ operation: 'GetObject', key: 'a' })]).toEqual([1, 0]);
});

tap.test('on s3 a missing key is one request while its bucket is known to exist', async () => {
  const { smartBucket, bucket, s3, target } = await openBucket('s3');
  const second = new SmartBucket(target);
  onScopeEnd(() => second.close());
  const unseen = new Bucket(second, bucket.name);
  const counts = [];
  for (const each of [bucket, await smartBucket.createBucket('made'), unseen, unseen]) {
    s3.requests.clear();
    expect(await each.fastExists({ path: 'none' })).toBeFalse();
    counts.push(s3.requests.count());
  }
  expect(counts).toEqual([1, 1, 2, 1]);
  await bucket.delete();
  for (const call of [() => unseen.fastGet({ path: 'a' }), () => unseen.fastExists({ path: 'a' })]) {
    expect((await failureOf(call())).code).toEqual('NoSuchBucket');
  }
});

tap.test('on s3 the service copies a large object for a move, which still replaces nothing', async () => {
  const { smartBucket, bucket, s3 } = await openBucket('s3');
  const targetBucket = await smartBucket.createBucket('backup');
  const contents = Buffer.alloc(9 * 1024 ** 2, 'large');
  await bucket.store.put('a', contents, attributes);
  await targetBucket.fastPut({ path: 'taken', contents: 'kept' });
  const move = (destinationPath) => bucket.fastMove({ sourcePath: 'a', destinationPath, targetBucket });
  s3.requests.clear();
  expect((await failureOf(move('taken'))).message).toStartWith('Object already exists');
  s3.faults.add({ operation: 'UploadPartCopy', times: 1, error: 'AccessDenied' });
  expect((await failureOf(move('b'))).code).toEqual('AccessDenied');
  await move('b');
  const counts = ['UploadPartCopy', 'UploadPart', 'PutObject', 'AbortMultipartUpload'].map((name) =>
    s3.requests.count(name),
  );
  expect(counts).toEqual([3, 0, 0, 2]);
  expect([await bucket.listAllObjectsArray(), await read(targetBucket, 'taken')]).toEqual([[], 'kept']);
  expect((await targetBucket.fastGet({ path: 'b' })).equals(contents)).toBeTrue();
  expect(await targetBucket.store.head('b')).toMatchObject(attributes);
});

tap.test('on s3 fastStat gives the version, and a refusal is never "missing"', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await s3.client.send(
    new PutBucketVersioningCommand({ Bucket: bucket.name, VersioningConfiguration: { Status: 'Enabled' } }),
  );
  await bucket.fastPut({ path: 'a', contents: '' });
  for (const _time of [1, 2]) expect((await bucket.fastStat({ path: 'a' })).VersionId).toMatch(/^\S+$/);
  s3.faults.add({ operation: 'HeadObject', error: 'AccessDenied' });
  expect(await failureOf(bucket.fastExists({ path: 'a' }))).toMatchObject({
    code: 'AccessDenied',
    $metadata: { httpStatusCode: 403 },
  });
});

tap.test('without conditional writes a bucket says so, and looks before it writes', async () => {
  const { bucket: strong, s3 } = await openBucket('s3');
  const smartBucket = new SmartBucket({ ...s3.descriptor, capabilities: { conditionalWrites: false } });
  onScopeEnd(() => smartBucket.close());
  const weak = await smartBucket.getBucketByName(strong.name);
  expect([strong.hasConditionalWrites, weak.hasConditionalWrites]).toEqual([true, false]);
  for (const path of ['a', 'b']) await weak.fastPut({ path, contents: path });
  for (const call of [
    () => weak.fastPut({ path: 'b', contents: '' }),
    () => weak.fastPutStream({ path: 'b', readableStream: new Blob(['']).stream() }),
    () => weak.fastCopy({ sourcePath: 'a', destinationPath: 'b', overwrite: false }),
    () => weak.fastMove({ sourcePath: 'a', destinationPath: 'b' }),
  ]) {
    expect((await failureOf(call())).message).toStartWith('Object already exists');
  }
  expect(await read(weak, 'b')).toEqual('b');
});

export default tap.start();

import fc from 'fast-check';
import { tagsInHeader } from '../../../ts/server/tagging/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from '../open-server.js';

const Key = 'k';
const tagging = (...pairs: string[][]) => ({ TagSet: pairs.map(([Key, Value]) => ({ Key, Value })) });
const numbered = (count: number) => tagging(...Array.from({ length: count }, (_, index) => [`k${index}`, '']));

async function open() {
  const opened = await openServer();
  const tags = async (Key: string, VersionId?: string) =>
    (await opened.s3.getObjectTagging({ Bucket, Key, VersionId })).TagSet?.map(({ Key, Value }) => `${Key}=${Value}`);
  return { ...opened, tags };
}

tap.test('tags are written with an object, counted, replaced and deleted', async () => {
  const { s3, tags, put } = await open();
  const { ETag } = await s3.putObject({ Bucket, Key, Body: 'x', Tagging: 'z=a+b&bare&%C3%BC=%2B' });
  expect(await tags(Key)).toEqual(['bare=', 'z=a b', 'ü=+']);
  expect((await s3.getObject({ Bucket, Key })).TagCount).toEqual(3);
  await s3.putObjectTagging({ Bucket, Key, Tagging: tagging(['a', '1']) });
  expect(await s3.headObject({ Bucket, Key })).toMatchObject({ TagCount: 1, ETag });
  expect(await outcome(s3.deleteObjectTagging({ Bucket, Key }))).toEqual('204');
  expect((await s3.headObject({ Bucket, Key })).TagCount).toBeUndefined();
  await s3.putObjectTagging({ Bucket, Key, Tagging: tagging(['a', '1']) });
  await put(Key);
  expect(await tags(Key)).toEqual([]);
  expect(await outcome(s3.putObjectTagging({ Bucket, Key: 'none', Tagging: numbered(1) }))).toEqual('404 NoSuchKey');
});

tap.test('the names of JavaScript properties are keys like any other', async () => {
  const { s3, tags } = await open();
  await s3.putObject({ Bucket, Key, Body: 'x', Tagging: '__proto__=1&constructor=2&toJSON=3' });
  expect(await tags(Key)).toEqual(['__proto__=1', 'constructor=2', 'toJSON=3']);
});

tap.test('tags past a limit are refused, and the earlier ones stay', async () => {
  const { s3, tags } = await open();
  await s3.putObject({ Bucket, Key, Body: 'x', Tagging: 'a=1' });
  const refused = [
    numbered(11),
    tagging(['', '']),
    tagging(['k'.repeat(129), '']),
    tagging(['k', 'v'.repeat(257)]),
    tagging(['k', '1'], ['k', '2']),
    tagging(['aws:k', '']),
    tagging(['k', 'a,b']),
    tagging(['<k>', '']),
  ];
  for (const Tagging of refused) {
    expect(await outcome(s3.putObjectTagging({ Bucket, Key, Tagging }))).toEqual('400 InvalidTag');
  }
  for (const Tagging of ['a=1&a=2', 'a=%ff']) {
    expect(await outcome(s3.putObject({ Bucket, Key, Body: 'x', Tagging }))).toEqual('400 InvalidArgument');
  }
  expect(await tags(Key)).toEqual(['a=1']);
  for (const Tagging of [numbered(10), tagging(['k'.repeat(128), 'v'.repeat(256)])]) {
    expect(await outcome(s3.putObjectTagging({ Bucket, Key, Tagging }))).toEqual('200');
  }
});

tap.test("a copy takes its source's tags unless the directive replaces them", async () => {
  const { s3, tags } = await open();
  await s3.putObject({ Bucket, Key, Body: 'x', Tagging: 'a=1' });
  const copy = { Bucket, Key: 'copy', CopySource: `${Bucket}/${Key}` };
  await s3.copyObject({ ...copy, Tagging: 'b=2', MetadataDirective: 'REPLACE' });
  expect(await tags('copy')).toEqual(['a=1']);
  await s3.copyObject({ ...copy, Tagging: 'b=2', TaggingDirective: 'REPLACE' });
  expect(await tags('copy')).toEqual(['b=2']);
  await s3.copyObject({ ...copy, TaggingDirective: 'REPLACE' });
  expect(await tags('copy')).toEqual([]);
  expect(await outcome(s3.copyObject({ ...copy, TaggingDirective: 'MERGE' as 'COPY' }))).toEqual('400 InvalidArgument');
});

tap.test('each version has its own tags, and tagging makes no version', async () => {
  const { s3, tags, put } = await open();
  await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  const { VersionId } = await put(Key);
  await put(Key);
  expect(await s3.putObjectTagging({ Bucket, Key, VersionId, Tagging: numbered(1) })).toMatchObject({ VersionId });
  expect([await tags(Key, VersionId), await tags(Key)]).toEqual([['k0='], []]);
  expect((await s3.listObjectVersions({ Bucket })).Versions).toHaveLength(2);
});

tap.test('a bucket has up to 50 tags, from its creation or later', async () => {
  const { s3 } = await open();
  expect(await outcome(s3.getBucketTagging({ Bucket }))).toEqual('404 NoSuchTagSet');
  await s3.putBucketTagging({ Bucket, Tagging: numbered(50) });
  expect(await outcome(s3.putBucketTagging({ Bucket, Tagging: numbered(51) }))).toEqual('400 InvalidTag');
  expect((await s3.getBucketTagging({ Bucket })).TagSet).toHaveLength(50);
  await s3.deleteBucketTagging({ Bucket });
  expect(await outcome(s3.getBucketTagging({ Bucket }))).toEqual('404 NoSuchTagSet');
  await s3.createBucket({ Bucket: 'tagged', CreateBucketConfiguration: { Tags: numbered(2).TagSet } });
  expect(await s3.getBucketTagging({ Bucket: 'tagged' })).toMatchObject(numbered(2));
});

tap.test('any legal tags survive the encoding of the header', () => {
  const text = (minLength: number) => fc.string({ unit: fc.constantFrom(...'aZ9 _.:/=+-@üあ'), minLength });
  const pairs = fc.uniqueArray(fc.tuple(text(1), text(0)), { selector: ([key]) => key, minLength: 1, maxLength: 10 });
  const property = fc.property(pairs, (tags) => {
    expect(tagsInHeader(new URLSearchParams(tags).toString())).toEqual(Object.fromEntries(tags));
  });
  fc.assert(property, { seed: 1 });
});

export default tap.start();

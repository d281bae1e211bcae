import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer, outcome, watchBlobs } from '../open-server.js';

async function openVersioned() {
  const opened = await openServer();
  const { s3 } = opened;
  const set = (Status: 'Enabled' | 'Suspended') =>
    s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status } });
  await set('Enabled');
  const read = async (Key: string, VersionId?: string) =>
    (await s3.getObject({ Bucket, Key, VersionId })).Body?.transformToString();
  return { ...opened, set, read };
}

tap.test('a bucket names no versions until versioning is configured, and a bad configuration is refused', async () => {
  const { s3, put, send } = await openServer();
  expect((await s3.getBucketVersioning({ Bucket })).Status).toEqual(undefined);
  expect((await put('k')).VersionId).toEqual(undefined);
  expect((await s3.headObject({ Bucket, Key: 'k' })).VersionId).toEqual(undefined);
  const cases = {
    '': '400 IllegalVersioningConfigurationException',
    '<Status>enabled</Status>': '400 MalformedXML',
    '<Status>Enabled</Status><MfaDelete>Enabled</MfaDelete>': '501 NotImplemented',
    '<Status>Enabled</Status><MfaDelete>Disabled</MfaDelete>': '200',
  };
  for (const [inner, expected] of Object.entries(cases)) {
    const body = `<VersioningConfiguration>${inner}</VersioningConfiguration>`;
    expect([inner, (await send('PUT', '/bucket?versioning', { body })).outcome]).toEqual([inner, expected]);
  }
  expect((await s3.getBucketVersioning({ Bucket })).Status).toEqual('Enabled');
  expect((await s3.headObject({ Bucket, Key: 'k' })).VersionId).toEqual('null');
});

tap.test('a delete marker hides a key, and deleting the marker brings it back', async () => {
  const { s3, put, read, send, keys } = await openVersioned();
  const { VersionId } = await put('k', 'one');
  const marker = await s3.deleteObject({ Bucket, Key: 'k' });
  expect(marker.DeleteMarker).toEqual(true);
  expect(await keys()).toEqual([]);
  expect(await read('k', VersionId)).toEqual('one');

  const hidden = await send('GET', '/bucket/k');
  expect([hidden.outcome, hidden.headers['x-amz-delete-marker']]).toEqual(['404 NoSuchKey', 'true']);
  expect((await send('GET', `/bucket/k?versionId=${marker.VersionId}`)).outcome).toEqual('405 MethodNotAllowed');
  expect((await send('GET', '/bucket/k?versionId=null')).outcome).toEqual('404 NoSuchVersion');
  expect(await outcome(s3.deleteObject({ Bucket, Key: 'k', IfMatch: '*' }))).toEqual('412 PreconditionFailed');

  const { Deleted } = await s3.deleteObjects({
    Bucket,
    Delete: { Objects: [{ Key: 'k', VersionId: marker.VersionId }] },
  });
  expect(Deleted).toEqual([
    { Key: 'k', VersionId: marker.VersionId, DeleteMarker: true, DeleteMarkerVersionId: marker.VersionId },
  ]);
  expect(await read('k')).toEqual('one');
});

tap.test(
  'a key with only a delete marker can be written with If-None-Match, and keeps its bucket from being deleted',
  async () => {
    const { s3 } = await openVersioned();
    await s3.deleteObject({ Bucket, Key: 'k' });
    expect(await outcome(s3.deleteBucket({ Bucket }))).toEqual('409 BucketNotEmpty');
    expect(await outcome(s3.putObject({ Bucket, Key: 'k', Body: 'x', IfNoneMatch: '*' }))).toEqual('200');
  },
);

tap.test('copies and multipart uploads make versions, and a copy brings an old one back', async () => {
  const { s3, put, read } = await openVersioned();
  const Key = 'k';
  const first = await put(Key, 'one');
  await put(Key, 'two');
  const CopySource = `bucket/k?versionId=${first.VersionId}`;
  const copy = await s3.copyObject({ Bucket, Key, CopySource });
  expect([copy.CopySourceVersionId, await read(Key), await read(Key, copy.VersionId)]).toEqual([
    first.VersionId,
    'one',
    'one',
  ]);

  const marker = await s3.deleteObject({ Bucket, Key });
  const fromMarker = s3.copyObject({ Bucket, Key: 'other', CopySource: `bucket/k?versionId=${marker.VersionId}` });
  expect(await outcome(fromMarker)).toEqual('400 InvalidRequest');
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key });
  const part = await s3.uploadPartCopy({ Bucket, Key, UploadId, PartNumber: 1, CopySource });
  expect(part.CopySourceVersionId).toEqual(first.VersionId);
  const Parts = [{ PartNumber: 1, ETag: part.CopyPartResult?.ETag }];
  const { VersionId } = await s3.completeMultipartUpload({ Bucket, Key, UploadId, MultipartUpload: { Parts } });
  await put(Key, 'three');
  expect(await read(Key, VersionId)).toEqual('one');
});

tap.test('the bytes of a version are freed when it is deleted, or replaced as the null version', async () => {
  const blobs = watchBlobs();
  const { s3, put, set } = await openVersioned();
  const large = Buffer.alloc(MiB);
  const { VersionId } = await put('k', large);
  await set('Suspended');
  await put('k', large);
  expect(blobs.count()).toEqual(2);
  expect((await s3.deleteObject({ Bucket, Key: 'k' })).VersionId).toEqual('null');
  await blobs.reach(1);
  await s3.deleteObject({ Bucket, Key: 'k', VersionId });
  await blobs.reach(0);
});

tap.test('a listing of versions goes on after each page is deleted', async () => {
  const { s3, put, set } = await openVersioned();
  for (const status of ['Enabled', 'Enabled', 'Suspended', 'Enabled'] as const) {
    await set(status);
    await Promise.all([put('a'), put('b/c')]);
  }
  const top = await s3.listObjectVersions({ Bucket, Delimiter: '/' });
  expect(top.Versions?.map((entry) => entry.IsLatest)).toEqual([true, false, false, false]);
  expect(top.CommonPrefixes).toEqual([{ Prefix: 'b/' }]);
  let markers = {};
  for (let left = 8; left > 0; left--) {
    const page = await s3.listObjectVersions({ Bucket, MaxKeys: 1, ...markers });
    const { Key, VersionId, IsLatest } = page.Versions?.[0] ?? {};
    expect([IsLatest, page.IsTruncated]).toEqual([true, left > 1]);
    await s3.deleteObject({ Bucket, Key, VersionId });
    markers = { KeyMarker: page.NextKeyMarker, VersionIdMarker: page.NextVersionIdMarker };
  }
  expect(await outcome(s3.listObjectVersions({ Bucket, VersionIdMarker: 'null' }))).toEqual('400 InvalidArgument');
  expect(await outcome(s3.deleteBucket({ Bucket }))).toEqual('204');
});

export default tap.start();

import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, MiB, openServer, outcome, stranger } from './open-server.js';

const Key = 'k';

tap.test('GetObjectAttributes gives what is asked for and nothing else', async () => {
  const { s3, put, send } = await openServer();
  const { ETag, ChecksumCRC32 } = await put(Key, 'hello');
  const { $metadata, LastModified, ...fields } = await s3.getObjectAttributes({
    Bucket,
    Key,
    ObjectAttributes: ['ETag', 'Checksum', 'ObjectParts', 'ObjectSize'],
  });
  expect(fields).toEqual({
    ETag: ETag?.slice(1, -1),
    ObjectSize: 5,
    Checksum: { ChecksumCRC32, ChecksumType: 'FULL_OBJECT' },
  });
  expect((await send('GET', '/bucket/k?attributes')).outcome).toEqual('400 InvalidArgument');
});

tap.test('the parts of an object are counted, and listed by page if it has a checksum', async () => {
  const { s3 } = await openServer();
  const partsWith = async (ChecksumAlgorithm?: 'CRC32') => {
    const { UploadId } = await s3.createMultipartUpload({ Bucket, Key, ChecksumAlgorithm });
    const Parts = [];
    for (const [index, Body] of [Buffer.alloc(5 * MiB), Buffer.alloc(1)].entries()) {
      const { ETag, ChecksumCRC32 } = await s3.uploadPart({ Bucket, Key, UploadId, PartNumber: index + 1, Body });
      Parts.push({ PartNumber: index + 1, ETag, ChecksumCRC32 });
    }
    await s3.completeMultipartUpload({ Bucket, Key, UploadId, MultipartUpload: { Parts } });
    return Parts;
  };
  const page = async (input = {}) =>
    (await s3.getObjectAttributes({ Bucket, Key, ObjectAttributes: ['ObjectParts'], ...input })).ObjectParts;
  await partsWith();
  expect(await page()).toEqual({ TotalPartsCount: 2 });
  const [, { ChecksumCRC32 }] = await partsWith('CRC32');
  expect(await page({ MaxParts: 1 })).toMatchObject({ IsTruncated: true, NextPartNumberMarker: '1' });
  expect((await page({ PartNumberMarker: '1' }))?.Parts).toEqual([{ PartNumber: 2, Size: 1, ChecksumCRC32 }]);
});

tap.test('a delete or an abort may depend on a size or a time', async () => {
  const { s3, put, keys } = await openServer();
  await Promise.all([put('a'), put('b')]);
  const { LastModified } = await s3.headObject({ Bucket, Key: 'a' });
  const remove = (input: object) => outcome(s3.deleteObject({ Bucket, Key: 'a', ...input }));
  expect(await remove({ IfMatchSize: 2 })).toEqual('412 PreconditionFailed');
  expect(await remove({ IfMatchLastModifiedTime: new Date(0) })).toEqual('412 PreconditionFailed');
  const Objects = [
    { Key: 'a', Size: 1, LastModifiedTime: LastModified },
    { Key: 'b', Size: 2 },
  ];
  const { Errors } = await s3.deleteObjects({ Bucket, Delete: { Objects } });
  expect([Errors?.map((error) => error.Code), await keys()]).toEqual([['PreconditionFailed'], ['b']]);
  expect(await remove({ IfMatchSize: 2 })).toEqual('204');

  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key });
  const abort = (IfMatchInitiatedTime?: Date) =>
    outcome(s3.abortMultipartUpload({ Bucket, Key, UploadId, IfMatchInitiatedTime }));
  expect(await abort(new Date(0))).toEqual('412 PreconditionFailed');
  expect(await abort((await s3.listMultipartUploads({ Bucket })).Uploads?.[0].Initiated)).toEqual('204');
});

tap.test('settings that cannot be made here read as never made', async () => {
  const { s3 } = await openServer();
  expect((await s3.getBucketRequestPayment({ Bucket })).Payer).toEqual('BucketOwner');
  expect((await s3.getBucketLogging({ Bucket })).LoggingEnabled).toEqual(undefined);
  expect(await outcome(s3.getBucketWebsite({ Bucket }))).toEqual('404 NoSuchWebsiteConfiguration');
  expect(await outcome(s3.putBucketLogging({ Bucket, BucketLoggingStatus: {} }))).toEqual('501 NotImplemented');
});

tap.test('a bucket can be given tags as it is created', async () => {
  const { s3 } = await openServer();
  const Tags = [{ Key: 'team', Value: 'a' }];
  await s3.createBucket({ Bucket: 'tagged', CreateBucketConfiguration: { Tags } });
  expect((await s3.getBucketTagging({ Bucket: 'tagged' })).TagSet).toEqual(Tags);
});

tap.test('creating a bucket again resets its ACL, but cannot get around a public access block', async () => {
  const { s3 } = await openServer();
  const grants = async () => (await s3.getBucketAcl({ Bucket })).Grants?.length;
  await s3.createBucket({ Bucket, ACL: 'public-read' });
  expect(await grants()).toEqual(2);
  await s3.createBucket({ Bucket });
  await s3.putPublicAccessBlock({ Bucket, PublicAccessBlockConfiguration: { BlockPublicAcls: true } });
  expect(await outcome(s3.createBucket({ Bucket, ACL: 'public-read' }))).toEqual('409 BucketAlreadyOwnedByYou');
  expect(await grants()).toEqual(1);
});

tap.test('one who may write but not read cannot compare entity tags', async () => {
  const { s3, put, connect } = await openServer();
  const { ETag } = await put(Key);
  await s3.putBucketAcl({ Bucket, GrantWrite: 'id=stranger' });
  const other = connect({ credentials: { ...stranger } });
  expect(await outcome(other.putObject({ Bucket, Key, Body: 'x', IfMatch: ETag }))).toEqual('403 AccessDenied');
  expect(await outcome(other.deleteObject({ Bucket, Key, IfMatch: ETag }))).toEqual('403 AccessDenied');
  expect(await outcome(other.putObject({ Bucket, Key: 'new', Body: 'x', IfNoneMatch: '*' }))).toEqual('200');
});

export default tap.start();

import { GetObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from '../open-server.js';
import { allow, BUCKET, DENIED, deny, openShared, policyOf } from './open-shared.js';

const Key = 'key';

tap.test('a policy is returned as sent, takes effect at once, and goes with its bucket', async () => {
  const { s3, put, unsigned } = await openShared();
  await put(Key);
  expect(await outcome(s3.getBucketPolicy({ Bucket }))).toEqual('404 NoSuchBucketPolicy');
  const Policy = ` ${policyOf(allow('s3:GetObject'))}\r\n`;
  await s3.putBucketPolicy({ Bucket, Policy });
  expect((await s3.getBucketPolicy({ Bucket })).Policy).toEqual(Policy);
  expect([await unsigned('/key'), await unsigned(''), await unsigned('/key', { method: 'DELETE' })]).toEqual([
    200, 403, 403,
  ]);
  expect((await s3.getBucketPolicyStatus({ Bucket })).PolicyStatus?.IsPublic).toEqual(true);
  await s3.deleteBucketPolicy({ Bucket });
  expect(await unsigned('/key')).toEqual(403);
  await s3.putBucketPolicy({ Bucket, Policy });
  await s3.deleteObject({ Bucket, Key });
  await s3.deleteBucket({ Bucket });
  await s3.createBucket({ Bucket });
  expect(await outcome(s3.getBucketPolicy({ Bucket }))).toEqual('404 NoSuchBucketPolicy');
});

tap.test('a policy may have 20 KB without its white space, and may come with a BOM or as UTF-16', async () => {
  const { send, s3 } = await openShared();
  const store = async (body: string | Buffer) => (await send('PUT', '/bucket?policy', { body })).outcome;
  const ofSize = (size: number) =>
    policyOf(allow('s3:*', { Sid: ' '.repeat(size - policyOf(allow('s3:*', { Sid: '' })).length) }));
  expect(await store(`${ofSize(20_480)}\n\n`)).toEqual('204');
  expect(await store(ofSize(20_481))).toEqual('400 MalformedPolicy');
  for (const encoding of ['utf8', 'utf16le'] as const) {
    const Policy = policyOf(allow('s3:*', { Sid: encoding }));
    expect(await store(Buffer.from(`\ufeff${Policy}`, encoding))).toEqual('204');
    expect((await s3.getBucketPolicy({ Bucket })).Policy).toEqual(Policy);
  }
});

tap.test('a denial binds the owner too, but only the owner can mend the policy, and always can', async () => {
  const { s3, guest, put, setPolicy } = await openShared();
  await setPolicy(allow('s3:*'));
  expect(await outcome(guest.deleteBucketPolicy({ Bucket }))).toEqual('405 MethodNotAllowed');
  await setPolicy(allow('s3:*'), deny('s3:*'));
  expect(await put(Key).catch((error) => error.message)).toContain(
    's3:PutObject on bucket/key, because the bucket policy denies',
  );
  expect(await outcome(s3.deleteBucketPolicy({ Bucket }))).toEqual('204');
  expect(await outcome(put(Key))).toEqual('200');
});

tap.test('a principal names an account by id or ARN, or the role that it stands for', async () => {
  const { guest, role, setPolicy, unsigned } = await openShared();
  const admitted = async (Principal: object) => {
    await setPolicy(allow('s3:ListBucket', { Principal }));
    expect(await unsigned('')).toEqual(403);
    return [await outcome(guest.listObjectsV2({ Bucket })), await outcome(role.listObjectsV2({ Bucket }))];
  };
  expect(await admitted({ AWS: 'arn:aws:iam::guest:root' })).toEqual(['200', DENIED]);
  expect(await admitted({ CanonicalUser: 'guest' })).toEqual(['200', DENIED]);
  expect(await admitted({ AWS: 'arn:aws:iam::123456789012:role/app' })).toEqual([DENIED, '200']);
  expect(await admitted({ AWS: '123456789012' })).toEqual([DENIED, '200']);
  expect(await admitted({ AWS: 'arn:aws:iam::123456789012:role/other', Service: 'guest' })).toEqual([DENIED, DENIED]);
});

tap.test('a missing key is 404 for those who may list it, and 403 for the rest', async () => {
  const { setPolicy, unsigned } = await openShared();
  await setPolicy(allow('s3:GetObject'));
  expect(await unsigned('/open/a')).toEqual(403);
  await setPolicy(
    allow('s3:GetObject'),
    allow('s3:ListBucket', { Condition: { StringLike: { 's3:prefix': 'open/*' } } }),
  );
  const paths = ['/open/a', '/shut/a', '?prefix=open/', '?prefix=shut/', ''];
  expect(await Promise.all(paths.map((path) => unsigned(path)))).toEqual([404, 403, 200, 403, 403]);
});

tap.test('conditions see the connection, the tags of the object and the version', async () => {
  const { s3, setPolicy, unsigned } = await openShared();
  await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  const first = await s3.putObject({ Bucket, Key, Body: '1' });
  const second = await s3.putObject({ Bucket, Key, Body: '2', Tagging: 'open=yes' });
  await s3.putObject({ Bucket, Key: 'plain', Body: '3' });
  await setPolicy(
    allow('s3:GetObject', {
      Condition: { StringEquals: { 's3:ExistingObjectTag/open': 'yes' }, IpAddress: { 'aws:SourceIp': '127.0.0.0/8' } },
    }),
    allow('s3:GetObjectVersion', { Condition: { StringEquals: { 's3:VersionId': first.VersionId } } }),
  );
  const paths = ['/key', '/plain', `/key?versionId=${first.VersionId}`, `/key?versionId=${second.VersionId}`];
  expect(await Promise.all(paths.map((path) => unsigned(path)))).toEqual([200, 403, 200, 403]);
});

tap.test('a write with tags or an ACL for others needs their permissions too', async () => {
  const { guest, setPolicy } = await openShared();
  const extras = [{ ACL: 'bucket-owner-full-control' }, { ACL: 'public-read' }, { Tagging: 'a=1' }] as const;
  const writes = () =>
    Promise.all(extras.map((extra) => outcome(guest.putObject({ Bucket, Key, Body: 'x', ...extra }))));
  await setPolicy(allow('s3:PutObject'));
  expect(await writes()).toEqual(['200', DENIED, DENIED]);
  await setPolicy(allow(['s3:PutObject', 's3:PutObjectAcl', 's3:PutObjectTagging']));
  expect(await writes()).toEqual(['200', '200', '200']);
});

tap.test('a write with a lock needs the permission for that lock', async () => {
  const { s3, guest } = await openShared();
  await s3.createBucket({ Bucket: 'locked', ObjectLockEnabledForBucket: true });
  const write = async (...actions: string[]) => {
    await s3.putBucketPolicy({
      Bucket: 'locked',
      Policy: policyOf(allow(actions, { Resource: 'arn:aws:s3:::locked/*' })),
    });
    return outcome(guest.putObject({ Bucket: 'locked', Key, Body: 'x', ObjectLockLegalHoldStatus: 'ON' }));
  };
  expect([await write('s3:PutObject'), await write('s3:PutObject', 's3:PutObjectLegalHold')]).toEqual([DENIED, '200']);
});

tap.test('parts are judged on the headers that began their upload, which its initiator may abort', async () => {
  const { guest, role, setPolicy } = await openShared();
  await setPolicy(
    allow('s3:PutObject', { Condition: { StringEquals: { 's3:x-amz-acl': 'bucket-owner-full-control' } } }),
  );
  expect(await outcome(guest.createMultipartUpload({ Bucket, Key }))).toEqual(DENIED);
  const { UploadId } = await guest.createMultipartUpload({ Bucket, Key, ACL: 'bucket-owner-full-control' });
  const upload = { Bucket, Key, UploadId };
  expect(await outcome(guest.uploadPart({ ...upload, PartNumber: 1, Body: 'x' }))).toEqual('200');
  expect(await outcome(role.abortMultipartUpload(upload))).toEqual(DENIED);
  expect(await outcome(guest.abortMultipartUpload(upload))).toEqual('204');
});

tap.test('each key of a batch delete, and the source of a copy, is judged by itself', async () => {
  const { s3, put, keys, setPolicy } = await openShared();
  await Promise.all([put('kept'), put('other')]);
  await setPolicy(deny(['s3:DeleteObject', 's3:GetObject'], { Resource: `${BUCKET}/kept` }));
  expect(await outcome(s3.copyObject({ Bucket, Key, CopySource: 'bucket/kept' }))).toEqual(DENIED);
  await s3.deleteObjects({ Bucket, Delete: { Objects: [{ Key: 'kept' }, { Key: 'other' }] } });
  expect(await keys()).toEqual(['kept']);
});

tap.test('with authentication off every request is the first account, and a denial still binds it', async () => {
  const { s3, put } = await openServer({ auth: { enabled: false } });
  await s3.putBucketPolicy({ Bucket, Policy: policyOf(deny('s3:PutObject', { Resource: `${BUCKET}/no` })) });
  expect([await outcome(put('yes')), await outcome(put('no'))]).toEqual(['200', DENIED]);
});

tap.test('a policy can refuse old presigned URLs and leave other requests alone', async () => {
  const { s3, put, text, setPolicy, unsigned } = await openShared();
  await put(Key);
  const Condition = {
    NumericGreaterThan: { 's3:signatureAge': 600_000 },
    StringEquals: { 's3:authType': 'REST-QUERY-STRING', 's3:signatureversion': 'AWS4-HMAC-SHA256' },
  };
  await setPolicy(deny('s3:GetObject', { Condition }));
  const atAge = async (minutes: number) => {
    const options = { signingDate: new Date(Date.now() - minutes * 60_000), expiresIn: 3600 };
    return unsigned(`/key${new URL(await getSignedUrl(s3, new GetObjectCommand({ Bucket, Key }), options)).search}`);
  };
  expect([await atAge(1), await atAge(11), await text(Key)]).toEqual([200, 403, Key]);
});

tap.test('copying tags needs leave to read them, unless they are replaced', async () => {
  const { s3, guest, setPolicy } = await openShared();
  await s3.putObject({ Bucket, Key, Body: 'x', Tagging: 'a=1' });
  await setPolicy(allow(['s3:GetObject', 's3:PutObject', 's3:PutObjectTagging']));
  const copy = { Bucket, Key: 'copy', CopySource: 'bucket/key' };
  expect(await outcome(guest.copyObject(copy))).toEqual(DENIED);
  expect(await outcome(guest.copyObject({ ...copy, TaggingDirective: 'REPLACE' }))).toEqual('200');
});

tap.test('a read tells the number of tags only to those who may read them', async () => {
  const { s3, guest, setPolicy } = await openShared();
  await s3.putObject({ Bucket, Key, Body: 'x', Tagging: 'a=1' });
  await setPolicy(allow('s3:GetObject'));
  expect((await guest.headObject({ Bucket, Key })).TagCount).toBeUndefined();
  await setPolicy(allow(['s3:GetObject', 's3:GetObjectTagging']));
  expect((await guest.headObject({ Bucket, Key })).TagCount).toEqual(1);
});

tap.test('an unsigned read of a public object cannot override its headers', async () => {
  const { put, setPolicy, unsigned } = await openShared();
  await put('k');
  await setPolicy(allow('s3:GetObject'));
  expect(await unsigned('/k?cachebuster=1')).toEqual(200);
  expect(await unsigned('/k?response-content-type=text/html')).toEqual(400);
});

tap.test('a denial of s3:DeleteObjectVersion stops a plain delete only where there are no versions', async () => {
  const { s3, put, setPolicy } = await openShared();
  await put('k');
  await setPolicy(deny('s3:DeleteObjectVersion'));
  expect(await outcome(s3.deleteObject({ Bucket, Key: 'k' }))).toEqual(DENIED);
  const { Errors } = await s3.deleteObjects({ Bucket, Delete: { Objects: [{ Key: 'k' }] } });
  expect(Errors).toMatchObject([{ Key: 'k', Code: 'AccessDenied' }]);
  await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  expect(await outcome(s3.deleteObject({ Bucket, Key: 'k' }))).toEqual('204');
});

export default tap.start();

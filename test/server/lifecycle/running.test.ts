import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket } from '../open-server.js';
import { openDated, START } from './open-dated.js';

const Key = 'k';
const LARGE = Buffer.alloc(128 * 1024);

async function openVersioned() {
  const opened = await openDated();
  await opened.s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  const history = async () => {
    const { Versions = [], DeleteMarkers = [] } = await opened.s3.listObjectVersions({ Bucket });
    const markers = DeleteMarkers.map(({ LastModified }) => LastModified?.toISOString().slice(0, 10));
    return { sizes: Versions.map(({ Size }) => Size), markers };
  };
  return { ...opened, history };
}

tap.test('an object expires at the midnight after its days, which x-amz-expiration announces', async () => {
  const { s3, rules, put, keys, advance } = await openDated();
  await rules({ Expiration: { Days: 2 ** 31 - 1 } }, { ID: 'in "3"', Expiration: { Days: 3 } });
  const announced = 'expiry-date="Sat, 05 Jan 2030 00:00:00 GMT", rule-id="in%20%223%22"';
  expect([(await put(Key)).Expiration, (await s3.headObject({ Bucket, Key })).Expiration]).toEqual([
    announced,
    announced,
  ]);
  await advance(Date.parse('2030-01-05') - START - 1);
  expect(await keys()).toEqual([Key]);
  await advance(1);
  expect(await keys()).toEqual([]);
});

tap.test('only enabled rules act, and only on what meets their whole filter', async () => {
  const { s3, rules, keys, advance } = await openDated();
  const And = {
    Prefix: 'a/',
    Tags: [{ Key: '__proto__', Value: '1' }],
    ObjectSizeGreaterThan: 1,
    ObjectSizeLessThan: 3,
  };
  await rules(
    { Filter: { And }, Expiration: { Days: 1 } },
    { Filter: { Prefix: 'dated' }, Expiration: { Date: new Date('2020-01-01') } },
    { Status: 'Disabled', Expiration: { Days: 1 } },
  );
  const objects = [
    ['a/due', 'xx', '__proto__=1&more=2'],
    ['a/large', 'xxx', '__proto__=1'],
    ['a/other', 'xx', '__proto__=2'],
    ['a/small', 'x', '__proto__=1'],
    ['a/untagged', 'xx'],
    ['b/outside', 'xx', '__proto__=1'],
    ['dated', 'x'],
  ];
  for (const [Key, Body, Tagging] of objects) await s3.putObject({ Bucket, Key, Body, Tagging });
  await advance('2d');
  expect(await keys()).toEqual(['a/large', 'a/other', 'a/small', 'a/untagged', 'b/outside']);
});

tap.test('objects of 128 KiB move to colder classes, and smaller ones only by a size filter', async () => {
  const { s3, rules, put, advance } = await openDated();
  const Transitions = [
    { Days: 30, StorageClass: 'STANDARD_IA' as const },
    { Days: 90, StorageClass: 'GLACIER' as const },
  ];
  await rules({ Transitions }, { Filter: { ObjectSizeLessThan: 2 }, Transitions });
  await s3.putObject({ Bucket, Key: 'deep', Body: LARGE, StorageClass: 'DEEP_ARCHIVE' });
  await Promise.all([put('large', LARGE), put('small', LARGE.subarray(1)), put('tiny', 'x')]);
  const classes = async () => (await s3.listObjectsV2({ Bucket })).Contents?.map((entry) => entry.StorageClass);
  await advance('31d');
  expect(await classes()).toEqual(['DEEP_ARCHIVE', 'STANDARD_IA', 'STANDARD', 'STANDARD_IA']);
  await advance('60d');
  expect(await classes()).toEqual(['DEEP_ARCHIVE', 'GLACIER', 'STANDARD', 'GLACIER']);
});

tap.test('with versioning an object is hidden, then removed, then its marker is', async () => {
  const { rules, put, advance, history } = await openVersioned();
  await rules({ Expiration: { Days: 10 }, NoncurrentVersionExpiration: { NoncurrentDays: 5 } });
  await put(Key);
  await advance('16d');
  expect(await history()).toEqual({ sizes: [1], markers: ['2030-01-12'] });
  await advance('1d');
  expect(await history()).toEqual({ sizes: [], markers: ['2030-01-12'] });
  await advance('5d');
  expect(await history()).toEqual({ sizes: [], markers: [] });
});

tap.test('an object that is brought back gets its noncurrent days anew', async () => {
  const { s3, rules, put, advance, history } = await openVersioned();
  await rules({ Expiration: { Days: 1 }, NoncurrentVersionExpiration: { NoncurrentDays: 20 } });
  await put(Key);
  await advance('19d');
  const { DeleteMarkers } = await s3.listObjectVersions({ Bucket });
  await s3.deleteObject({ Bucket, Key, VersionId: DeleteMarkers?.[0].VersionId });
  await advance('10d');
  expect(await history()).toEqual({ sizes: [1], markers: ['2030-01-20'] });
});

tap.test('NewerNoncurrentVersions keeps the newest, and a marker with versions behind it stays', async () => {
  const { s3, rules, put, advance, history } = await openVersioned();
  await rules({
    Expiration: { ExpiredObjectDeleteMarker: true },
    NoncurrentVersionExpiration: { NoncurrentDays: 1, NewerNoncurrentVersions: 2 },
  });
  for (const body of ['1', '22', '333', '4444']) await put(Key, body);
  for (const Key of ['k', 'never written']) await s3.deleteObject({ Bucket, Key });
  await advance('2d');
  expect(await history()).toEqual({ sizes: [4, 3], markers: ['2030-01-01'] });
});

tap.test('a locked version is spared until its lock ends', async () => {
  const { s3, rules, put, advance, history } = await openVersioned();
  await s3.putObjectLockConfiguration({ Bucket, ObjectLockConfiguration: { ObjectLockEnabled: 'Enabled' } });
  await rules({ NoncurrentVersionExpiration: { NoncurrentDays: 1 } });
  const retention = { ObjectLockMode: 'GOVERNANCE', ObjectLockRetainUntilDate: new Date('2030-02-01') } as const;
  await s3.putObject({ Bucket, Key, Body: '1', ObjectLockLegalHoldStatus: 'ON' });
  await s3.putObject({ Bucket, Key, Body: '22', ...retention });
  for (const body of ['333', '4444']) await put(Key, body);
  await advance('10d');
  expect((await history()).sizes).toEqual([4, 2, 1]);
  await advance('30d');
  expect((await history()).sizes).toEqual([4, 1]);
});

tap.test('an upload ends by its rule, or else a week after its last part', async () => {
  const { s3, rules, advance } = await openDated();
  await rules({ ID: 'slow', Prefix: 'ruled', AbortIncompleteMultipartUpload: { DaysAfterInitiation: 20 } });
  const uploads = async () => (await s3.listMultipartUploads({ Bucket })).Uploads?.map(({ Key }) => Key) ?? [];
  const announced = { AbortDate: new Date('2030-01-22'), AbortRuleId: 'slow' };
  const ruled = await s3.createMultipartUpload({ Bucket, Key: 'ruled' });
  expect(ruled).toMatchObject(announced);
  expect(await s3.listParts({ Bucket, Key: 'ruled', UploadId: ruled.UploadId })).toMatchObject(announced);
  await Promise.all(Array.from({ length: 45 }, () => s3.createMultipartUpload({ Bucket, Key: 'idle' })));
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key: 'busy' });
  await advance('6d');
  await s3.uploadPart({ Bucket, Key: 'busy', UploadId, PartNumber: 1, Body: 'x' });
  await advance('1d');
  expect(await uploads()).toEqual(['busy', 'ruled']);
  await advance('13d');
  expect(await uploads()).toEqual(['ruled']);
  await advance('1d');
  expect(await uploads()).toEqual([]);
});

export default tap.start();

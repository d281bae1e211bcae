// The sample is the folder of a stopped server, with zeros in place of the random bytes of `reserve`.
import { expect, tap } from '../../ts_tapbundle/index.js';
import { openServer, outcome } from '../server/open-server.js';
import { credentials } from '../server/sign.js';
import { unpack } from './unpack.js';

const LARGE = Buffer.alloc(20_000, 'large ').toString();
const WRITTEN = '2026-12-24T17:53';

async function openSample() {
  const opened = await openServer({
    storage: { directory: unpack(new URL('../formats/server-folder/version-1.tar.gz', import.meta.url)) },
    auth: { enabled: true, credentials: [{ ...credentials, userId: 'sample-owner' }] },
    // However old the sample gets, its unfinished upload stays.
    multipart: { expirationDays: 0 },
  });
  const read = async (Bucket, Key, more = {}) => {
    const { Body, ...fields } = await opened.s3.getObject({ Bucket, Key, ...more });
    return { ...fields, text: await Body.transformToString() };
  };
  return { ...opened, read };
}

tap.test('version 1: objects have their bytes, headers, tags, checksums and parts', async () => {
  const { server, s3, read } = await openSample();
  // A restore was under way when the sample was taken.
  await server.clock.advance(Math.max(0, Date.parse('2027-01-01') - server.clock.now()));
  const Bucket = 'objects';
  const { Contents } = await s3.listObjectsV2({ Bucket });
  expect(Contents.map(({ Key, Size, StorageClass }) => `${Key} ${Size} ${StorageClass}`)).toEqual([
    'archived 4 GLACIER',
    'by-acl 11 STANDARD',
    'copy 20000 STANDARD',
    'customer-key 6 STANDARD',
    'empty 0 STANDARD',
    'kms 7 STANDARD',
    'large 20000 STANDARD',
    'multipart 5242884 STANDARD',
    'notes/café ☕.txt 5 STANDARD',
    'public/by-policy 14 STANDARD',
    'restored 6 GLACIER',
  ]);
  for (const { LastModified } of Contents) expect(LastModified.toISOString()).toStartWith(WRITTEN);

  const Key = 'notes/café ☕.txt';
  expect(await read(Bucket, Key)).toMatchObject({
    text: 'small',
    ETag: '"eb5c1399a871211c7e7ed732d15e3a8b"',
    ChecksumSHA256: 'gduOu7vGnGxq1KaqkrduDAivVH2iNrniydvh2ChagTA=',
    ContentType: 'text/plain',
    CacheControl: 'max-age=60',
    Metadata: { colour: 'blue' },
  });
  expect((await s3.getObjectTagging({ Bucket, Key })).TagSet).toEqual([{ Key: 'stage', Value: 'draft' }]);
  for (const [key, text] of Object.entries({ empty: '', large: LARGE, copy: LARGE, restored: 'thawed' })) {
    expect((await read(Bucket, key)).text).toEqual(text);
  }
  expect(await outcome(s3.getObject({ Bucket, Key: 'archived' }))).toEqual('403 InvalidObjectState');

  expect((await read(Bucket, 'multipart')).text === `${'a'.repeat(5 * 2 ** 20)}tail`).toBeTrue();
  expect(await read(Bucket, 'multipart', { PartNumber: 2 })).toMatchObject({ text: 'tail', PartsCount: 2 });

  expect(await read(Bucket, 'kms')).toMatchObject({
    text: 'managed',
    SSEKMSKeyId: expect.stringContaining('sample-key'),
  });
  const withKey = (letter) => ({ SSECustomerAlgorithm: 'AES256', SSECustomerKey: letter.repeat(32) });
  expect((await read(Bucket, 'customer-key', withKey('k'))).text).toEqual('sealed');
  expect(await outcome(s3.getObject({ Bucket, Key: 'customer-key', ...withKey('x') }))).toMatch(/^40[03] /);
});

tap.test('version 1: buckets have their configuration, and their policy and ACLs still decide', async () => {
  const { s3, url } = await openSample();
  const Bucket = 'objects';
  const anonymous = async (key) => {
    const response = await fetch(`${url}/${Bucket}/${key}`);
    return response.ok ? response.text() : response.status;
  };
  expect(await Promise.all(['public/by-policy', 'by-acl', 'large'].map(anonymous))).toEqual([
    'open by policy',
    'open by ACL',
    403,
  ]);
  for (const [operation, stored] of Object.entries({
    getBucketTagging: { TagSet: [{ Key: 'team', Value: 'storage' }] },
    getBucketCors: {
      CORSRules: [{ AllowedMethods: ['GET'], AllowedOrigins: ['https://example.test'], MaxAgeSeconds: 60 }],
    },
    getBucketLifecycleConfiguration: {
      Rules: [{ ID: 'scratch', Status: 'Enabled', Filter: { Prefix: 'scratch/' }, Expiration: { Days: 3 } }],
    },
    getBucketOwnershipControls: { OwnershipControls: { Rules: [{ ObjectOwnership: 'ObjectWriter' }] } },
    getPublicAccessBlock: { PublicAccessBlockConfiguration: { BlockPublicAcls: false, BlockPublicPolicy: false } },
    getBucketEncryption: {
      ServerSideEncryptionConfiguration: {
        Rules: [{ ApplyServerSideEncryptionByDefault: { KMSMasterKeyID: 'bucket-key' } }],
      },
    },
    getObjectLockConfiguration: {
      ObjectLockConfiguration: { Rule: { DefaultRetention: { Mode: 'GOVERNANCE', Days: 2 } } },
    },
  })) {
    expect(await s3[operation]({ Bucket: operation.includes('Lock') ? 'locked' : Bucket }), operation).toMatchObject(
      stored,
    );
  }
});

tap.test('version 1: versions keep their order, and locked ones their locks', async () => {
  const { s3, read } = await openSample();
  const Bucket = 'versions';
  const { Versions, DeleteMarkers } = await s3.listObjectVersions({ Bucket });
  const describe = async ({ Key, VersionId, IsLatest }) =>
    `${Key}${VersionId === 'null' ? ' null' : ''}${IsLatest ? ' latest' : ''}: ${(await read(Bucket, Key, { VersionId })).text}`;
  expect(await Promise.all(Versions.map(describe))).toEqual([
    'a latest: third',
    'a: second',
    'a null: before versioning',
    'b: hidden',
    'c latest: resumed',
    'c null: suspended',
    'c: versioned',
  ]);
  expect(DeleteMarkers).toMatchObject([{ Key: 'b', IsLatest: true }]);
  expect((await s3.getBucketVersioning({ Bucket })).Status).toEqual('Enabled');
  await s3.deleteObject({ Bucket, Key: 'b', VersionId: DeleteMarkers[0].VersionId });
  expect((await read(Bucket, 'b')).text).toEqual('hidden');

  for (const [Key, lock] of Object.entries({
    held: { ObjectLockLegalHoldStatus: 'ON' },
    retained: { ObjectLockMode: 'COMPLIANCE', ObjectLockRetainUntilDate: new Date('2100-01-01') },
  })) {
    const { VersionId, ...fields } = await read('locked', Key);
    expect(fields).toMatchObject({ text: Key, ...lock });
    expect(await outcome(s3.deleteObject({ Bucket: 'locked', Key, VersionId }))).toEqual('403 AccessDenied');
  }
});

tap.test(
  'version 1: an unfinished upload completes, and a copy outlives the source whose bytes it shares',
  async () => {
    const { s3, read } = await openSample();
    const Bucket = 'objects';
    const [{ Key, UploadId }] = (await s3.listMultipartUploads({ Bucket })).Uploads;
    const [{ PartNumber, ETag }] = (await s3.listParts({ Bucket, Key, UploadId })).Parts;
    expect([Key, PartNumber]).toEqual(['unfinished', 3]);
    await s3.completeMultipartUpload({ Bucket, Key, UploadId, MultipartUpload: { Parts: [{ PartNumber, ETag }] } });
    expect(await read(Bucket, Key)).toMatchObject({ text: 'part '.repeat(4000), Metadata: { begun: 'earlier' } });

    await s3.deleteObject({ Bucket, Key: 'large' });
    expect((await read(Bucket, 'copy')).text).toEqual(LARGE);
  },
);

export default tap.start();

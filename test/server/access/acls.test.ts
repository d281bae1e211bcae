import { once } from 'node:events';
import { request } from 'node:http';
import type { Grant } from '@aws-sdk/client-s3';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { FORM_END, FORM_TYPE, formStart } from '../browser/post-form.js';
import { Bucket, MiB, outcome, reply, watchBlobs } from '../open-server.js';
import { allow, DENIED, openShared } from './open-shared.js';

const Key = 'key';
const object = { Bucket, Key };
const listed = ({ Grants = [] }: { Grants?: Grant[] }) =>
  Grants.map(({ Grantee, Permission }) => `${Grantee?.ID ?? Grantee?.URI?.split('/').pop()} ${Permission}`);

tap.test('an ACL can be canned, in headers or in XML, and name an id, an email or a group', async () => {
  const { s3 } = await openShared();
  const after = async (change: object) => {
    await s3.putBucketAcl({ Bucket, ...change });
    return listed(await s3.getBucketAcl({ Bucket }));
  };
  expect(listed(await s3.getBucketAcl({ Bucket }))).toEqual(['owner FULL_CONTROL']);
  expect(await after({ ACL: 'public-read' })).toEqual(['AllUsers READ', 'owner FULL_CONTROL']);
  const GrantRead = 'uri="http://acs.amazonaws.com/groups/s3/LogDelivery", emailAddress="Guest@example.com"';
  expect(await after({ GrantRead, GrantWriteACP: 'id=guest' })).toEqual([
    'LogDelivery READ',
    'guest READ',
    'guest WRITE_ACP',
  ]);
  const Grants = [{ Grantee: { Type: 'CanonicalUser', ID: 'guest' }, Permission: 'WRITE' }];
  expect(await after({ AccessControlPolicy: { Owner: { ID: 'owner' }, Grants } })).toEqual(['guest WRITE']);
  expect((await s3.getBucketAcl({ Bucket })).Grants?.[0].Grantee).toEqual({
    ID: 'guest',
    DisplayName: 'A <Guest>',
    Type: 'CanonicalUser',
  });
});

tap.test('a bad ACL is refused and changes nothing', async () => {
  const { s3 } = await openShared();
  const cases: [object, string][] = [
    [{}, '400 MissingSecurityHeader'],
    [{ ACL: 'public' }, '400 InvalidArgument'],
    [{ ACL: 'private', GrantRead: 'id=guest' }, '400 InvalidRequest'],
    [{ ACL: 'private', AccessControlPolicy: { Grants: [] } }, '400 UnexpectedContent'],
    [{ GrantRead: 'id=nobody' }, '400 InvalidArgument'],
    [{ GrantRead: 'emailAddress=nobody@example.com' }, '400 UnresolvableGrantByEmailAddress'],
    [{ GrantRead: Array(101).fill('id=guest').join() }, '400 MalformedACLError'],
    [{ AccessControlPolicy: { Owner: { ID: 'guest' }, Grants: [] } }, DENIED],
  ];
  for (const [change, expected] of cases)
    expect(await outcome(s3.putBucketAcl({ Bucket, ...change }))).toEqual(expected);
  expect(listed(await s3.getBucketAcl({ Bucket }))).toEqual(['owner FULL_CONTROL']);
});

tap.test("an object's ACL belongs to one version, and is not copied", async () => {
  const { s3, guest, put, unsigned } = await openShared();
  await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  const { VersionId } = await put(Key);
  await put(Key);
  await s3.putObjectAcl({ ...object, VersionId, ACL: 'authenticated-read' });
  expect(await outcome(guest.headObject({ ...object, VersionId }))).toEqual('200');
  expect(await outcome(guest.getObject(object))).toEqual(DENIED);
  expect(await outcome(guest.getObjectAcl({ ...object, VersionId }))).toEqual(DENIED);
  expect(await unsigned(`/key?versionId=${VersionId}`)).toEqual(403);
  await s3.copyObject({ Bucket, Key: 'copy', CopySource: `bucket/key?versionId=${VersionId}` });
  expect(listed(await s3.getObjectAcl({ Bucket, Key: 'copy' }))).toEqual(['owner FULL_CONTROL']);
});

tap.test("WRITE on a bucket lets a guest make objects and replace their own, not others'", async () => {
  const { s3, guest, put } = await openShared();
  await put('mine');
  await s3.putBucketAcl({ Bucket, GrantWrite: 'id=guest' });
  const write = (Key: string) => outcome(guest.putObject({ Bucket, Key, Body: 'x' }));
  expect([await write(Key), await write(Key), await write('mine')]).toEqual(['200', '200', DENIED]);
  expect(await outcome(guest.deleteObject({ Bucket, Key: 'mine' }))).toEqual(DENIED);
  await s3.putBucketAcl({ Bucket, ACL: 'private' });
  expect([await outcome(s3.getObject(object)), await outcome(s3.deleteObject(object))]).toEqual([DENIED, '204']);
});

tap.test("ownership controls decide whose a guest's object is, and a policy reaches only the owner's", async () => {
  const { s3, guest, setPolicy, unsigned } = await openShared();
  await setPolicy(allow('s3:*'));
  expect(await outcome(s3.getBucketOwnershipControls({ Bucket }))).toEqual('404 OwnershipControlsNotFoundError');
  const cases = [
    ['ObjectWriter', 'bucket-owner-full-control', 'guest', 403],
    ['BucketOwnerPreferred', undefined, 'guest', 403],
    ['BucketOwnerPreferred', 'bucket-owner-full-control', 'owner', 200],
    ['BucketOwnerEnforced', undefined, 'owner', 200],
  ] as const;
  for (const [ObjectOwnership, ACL, owner, status] of cases) {
    await s3.putBucketOwnershipControls({ Bucket, OwnershipControls: { Rules: [{ ObjectOwnership }] } });
    await guest.putObject({ ...object, Body: 'x', ACL });
    expect([(await guest.getObjectAcl(object)).Owner?.ID, await unsigned('/key')]).toEqual([owner, status]);
  }
});

tap.test('BucketOwnerEnforced refuses new ACLs and suspends the old ones', async () => {
  const { s3, unsigned } = await openShared();
  const enforce = () =>
    outcome(
      s3.putBucketOwnershipControls({
        Bucket,
        OwnershipControls: { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] },
      }),
    );
  const publish = () => outcome(s3.putObject({ ...object, Body: 'x', ACL: 'public-read' }));
  await publish();
  await s3.putBucketAcl({ Bucket, ACL: 'public-read' });
  expect(await enforce()).toEqual('400 InvalidBucketAclWithObjectOwnership');
  await s3.putBucketAcl({ Bucket, ACL: 'private' });
  expect([await enforce(), await publish(), await unsigned('/key')]).toEqual([
    '200',
    '400 AccessControlListNotSupported',
    403,
  ]);
  await s3.deleteBucketOwnershipControls({ Bucket });
  expect(await unsigned('/key')).toEqual(200);
});

tap.test('each setting of the public access block does its own part and no other', async () => {
  const { s3, setPolicy, unsigned } = await openShared();
  const byPolicy = allow('s3:ListBucket');
  const publish = () => s3.putObject({ ...object, Body: 'x', ACL: 'public-read' });
  await Promise.all([publish(), setPolicy(byPolicy)]);
  const cases = {
    BlockPublicAcls: [DENIED, 200, '204', 200],
    IgnorePublicAcls: ['200', 403, '204', 200],
    BlockPublicPolicy: ['200', 200, DENIED, 200],
    RestrictPublicBuckets: ['200', 200, '204', 403],
  };
  for (const [setting, expected] of Object.entries(cases)) {
    await s3.putPublicAccessBlock({ Bucket, PublicAccessBlockConfiguration: { [setting]: true } });
    const seen = [
      await outcome(publish()),
      await unsigned('/key'),
      await outcome(setPolicy(byPolicy)),
      await unsigned(''),
    ];
    expect([setting, seen]).toEqual([setting, expected]);
  }
  await s3.deletePublicAccessBlock({ Bucket });
  expect(await outcome(s3.getPublicAccessBlock({ Bucket }))).toEqual('404 NoSuchPublicAccessBlockConfiguration');
});

tap.test('under BucketOwnerEnforced every listing names the owner of the bucket', async () => {
  const { s3, guest, setPolicy } = await openShared();
  await s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  await setPolicy(allow(['s3:PutObject', 's3:DeleteObject']));
  await guest.putObject({ ...object, Body: 'x' });
  await guest.deleteObject({ Bucket, Key: 'gone' });
  const { UploadId } = await guest.createMultipartUpload(object);
  const owners = async () => {
    const { Versions = [], DeleteMarkers = [] } = await s3.listObjectVersions({ Bucket });
    const { Contents = [] } = await s3.listObjects({ Bucket });
    const { Uploads = [] } = await s3.listMultipartUploads({ Bucket });
    const parts = await s3.listParts({ ...object, UploadId });
    return [...Versions, ...DeleteMarkers, ...Contents, ...Uploads, parts].map(({ Owner }) => Owner?.ID);
  };
  expect(await owners()).toEqual(Array(5).fill('guest'));
  await s3.putBucketOwnershipControls({
    Bucket,
    OwnershipControls: { Rules: [{ ObjectOwnership: 'BucketOwnerEnforced' }] },
  });
  expect(await owners()).toEqual(Array(5).fill('owner'));
});

const file = 'x'.repeat(5 * MiB);
const slowUploads = [
  { method: 'PUT', path: '/bucket/key', headers: { 'content-length': file.length + 1 }, start: file, end: 'x' },
  { method: 'POST', path: '/bucket', headers: FORM_TYPE, start: formStart({ key: Key }) + file, end: FORM_END },
];
for (const { start, end, ...options } of slowUploads) {
  tap.test(`a ${options.method} by a WRITE grant spares an object that another account made meanwhile`, async () => {
    const { s3, port, put, text } = await openShared();
    await s3.putBucketAcl({ Bucket, ACL: 'public-read-write' });
    const blobs = watchBlobs();
    const outgoing = request({ host: '127.0.0.1', port, agent: false, ...options });
    const response = once(outgoing, 'response');
    outgoing.write(start);
    await blobs.reach(1);
    await put(Key, 'mine');
    outgoing.end(end);
    expect((await reply((await response)[0])).outcome).toEqual(DENIED);
    expect(await text(Key)).toEqual('mine');
    await blobs.reach(0);
  });
}

export default tap.start();

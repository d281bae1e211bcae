import { expect, tap } from '../../../ts_tapbundle/index.js';
import { openServer, outcome, stranger } from '../open-server.js';

const Bucket = 'locked';
const Key = 'k';
const DAY = 86_400_000;
const inDays = (days: number) => new Date(Math.floor(Date.now() / 1000) * 1000 + days * DAY);

async function openLocked() {
  const opened = await openServer();
  const { s3 } = opened;
  await s3.createBucket({ Bucket, ObjectLockEnabledForBucket: true });
  return {
    ...opened,
    put: async (input = {}) => (await s3.putObject({ Bucket, Key, Body: 'x', ...input })).VersionId,
    remove: (VersionId?: string, BypassGovernanceRetention?: boolean) =>
      outcome(s3.deleteObject({ Bucket, Key, VersionId, BypassGovernanceRetention })),
    retain: (Retention: object, BypassGovernanceRetention?: boolean) =>
      outcome(s3.putObjectRetention({ Bucket, Key, Retention, BypassGovernanceRetention })),
    configure: (DefaultRetention?: object, name = Bucket) =>
      outcome(
        s3.putObjectLockConfiguration({
          Bucket: name,
          ObjectLockConfiguration: { ObjectLockEnabled: 'Enabled', Rule: DefaultRetention && { DefaultRetention } },
        }),
      ),
  };
}

tap.test('object lock needs versioning, which it then keeps enabled', async () => {
  const { s3, put, configure } = await openLocked();
  const plain = { Bucket: 'bucket' };
  expect(await outcome(s3.getObjectLockConfiguration(plain))).toEqual('404 ObjectLockConfigurationNotFoundError');
  await expect(put({ ...plain, ObjectLockLegalHoldStatus: 'ON' })).rejects.toThrow('Object lock is not enabled');
  const again = s3.createBucket({ ...plain, ObjectLockEnabledForBucket: true });
  expect(await outcome(again)).toEqual('409 BucketAlreadyOwnedByYou');
  expect(await configure(undefined, 'bucket')).toEqual('409 InvalidBucketState');
  expect(await outcome(s3.getObjectLockConfiguration(plain))).toEqual('404 ObjectLockConfigurationNotFoundError');
  await s3.putBucketVersioning({ ...plain, VersioningConfiguration: { Status: 'Enabled' } });
  expect(await configure(undefined, 'bucket')).toEqual('200');
  const suspend = s3.putBucketVersioning({ ...plain, VersioningConfiguration: { Status: 'Suspended' } });
  expect(await outcome(suspend)).toEqual('409 InvalidBucketState');
  expect((await s3.getBucketVersioning(plain)).Status).toEqual('Enabled');
});

tap.test("a default retention in compliance mode yields to nothing but the server's clock", async () => {
  const { server, s3, put, remove, retain, configure } = await openLocked();
  expect(await configure({ Mode: 'COMPLIANCE', Days: 0 })).toEqual('400 InvalidRetentionPeriod');
  expect(await configure({ Mode: 'COMPLIANCE', Days: 1, Years: 1 })).toEqual('400 MalformedXML');
  await configure({ Mode: 'COMPLIANCE', Days: 2 });
  const version = await put();
  expect((await s3.headObject({ Bucket, Key })).ObjectLockMode).toEqual('COMPLIANCE');
  for (const weaker of [
    {},
    { Mode: 'GOVERNANCE', RetainUntilDate: inDays(9) },
    { Mode: 'COMPLIANCE', RetainUntilDate: inDays(1) },
  ]) {
    expect(await retain(weaker, true)).toEqual('403 AccessDenied');
  }
  expect(await retain({ Mode: 'COMPLIANCE', RetainUntilDate: inDays(4) })).toEqual('200');
  expect(await remove()).toEqual('204');
  await server.clock.advance(3 * DAY);
  expect(await remove(version, true)).toEqual('403 AccessDenied');
  await server.clock.advance(DAY);
  expect(await remove(version)).toEqual('204');
});

tap.test('governance mode yields to a request that asks to bypass it', async () => {
  const { s3, put, remove, retain } = await openLocked();
  const version = await put({ ObjectLockMode: 'GOVERNANCE', ObjectLockRetainUntilDate: inDays(2) });
  const shorter = { Mode: 'GOVERNANCE', RetainUntilDate: inDays(1) };
  expect([await retain(shorter), await retain(shorter, true)]).toEqual(['403 AccessDenied', '200']);
  await put();
  expect((await s3.getObjectRetention({ Bucket, Key, VersionId: version })).Retention).toEqual(shorter);
  expect(await outcome(s3.getObjectRetention({ Bucket, Key }))).toEqual('404 NoSuchObjectLockConfiguration');
  const { Errors } = await s3.deleteObjects({ Bucket, Delete: { Objects: [{ Key, VersionId: version }] } });
  expect(Errors?.map((error) => error.Code)).toEqual(['AccessDenied']);
  expect(await remove(version, true)).toEqual('204');
});

tap.test('a legal hold lasts until it is lifted, and a copy does not inherit it', async () => {
  const { s3, put, remove } = await openLocked();
  const VersionId = await put({ ObjectLockLegalHoldStatus: 'ON' });
  const copy = await s3.copyObject({ Bucket, Key, CopySource: `${Bucket}/${Key}?versionId=${VersionId}` });
  expect((await s3.headObject({ Bucket, Key })).ObjectLockLegalHoldStatus).toEqual(undefined);
  expect(await remove(VersionId, true)).toEqual('403 AccessDenied');
  await s3.putObjectLegalHold({ Bucket, Key, VersionId, LegalHold: { Status: 'OFF' } });
  expect([await remove(VersionId), await remove(copy.VersionId)]).toEqual(['204', '204']);
});

tap.test('a retention needs a mode and a future date, and its upload needs a digest', async () => {
  const { send } = await openLocked();
  const mode = { 'x-amz-object-lock-mode': 'GOVERNANCE' };
  const until = (date: string) => ({ 'x-amz-object-lock-retain-until-date': date });
  const whole = { ...mode, ...until(inDays(1).toISOString()) };
  const cases = [
    [mode, '400 InvalidArgument'],
    [until(inDays(1).toISOString()), '400 InvalidArgument'],
    [{ ...mode, ...until(inDays(-1).toISOString()) }, '400 InvalidArgument'],
    [{ ...mode, ...until('9999') }, '400 InvalidArgument'],
    [whole, '400 InvalidRequest'],
    [{ ...whole, 'x-amz-checksum-crc32': 'AAAAAA==' }, '200'],
  ] as const;
  for (const [headers, expected] of cases) {
    expect([headers, (await send('PUT', '/locked/k', { headers, body: '' })).outcome]).toEqual([headers, expected]);
  }
});

tap.test('a policy can bound a retention, and locking or bypassing needs its own permission', async () => {
  const { s3, connect, put, retain } = await openLocked();
  const VersionId = await put();
  const scope = { Principal: '*', Resource: `arn:aws:s3:::${Bucket}/*` };
  const tooLong = { NumericGreaterThan: { 's3:object-lock-remaining-retention-days': '10' } };
  const Statement = [
    { ...scope, Effect: 'Allow', Action: ['s3:GetObject', 's3:DeleteObjectVersion'] },
    { ...scope, Effect: 'Deny', Action: 's3:PutObjectRetention', Condition: tooLong },
  ];
  await s3.putBucketPolicy({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement }) });
  const Retention = { Mode: 'GOVERNANCE', RetainUntilDate: inDays(5) } as const;
  expect(await retain({ ...Retention, RetainUntilDate: inDays(20) })).toEqual('403 AccessDenied');
  expect(await retain(Retention)).toEqual('200');

  const other = connect({ credentials: { ...stranger } });
  expect((await other.headObject({ Bucket, Key })).ObjectLockMode).toEqual(undefined);
  const refused = [
    other.putObjectRetention({ Bucket, Key, Retention }),
    other.putObjectLegalHold({ Bucket, Key, LegalHold: { Status: 'ON' } }),
    other.deleteObject({ Bucket, Key, VersionId, BypassGovernanceRetention: true }),
  ];
  expect(await Promise.all(refused.map(outcome))).toEqual(refused.map(() => '403 AccessDenied'));
});

tap.test('an event hold is refused, so that nobody believes an object to be held', async () => {
  const { put, retain, configure } = await openLocked();
  await put();
  const retention = { Mode: 'GOVERNANCE', RetainUntilDate: inDays(1) };
  expect(await retain({ ...retention, EventHold: 'ON' })).toEqual('501 NotImplemented');
  expect(await retain({ ...retention, EventHoldDuration: { Days: 1 } })).toEqual('501 NotImplemented');
  expect(await configure({ Mode: 'GOVERNANCE', Days: 1, DefaultEventHold: { Days: 1 } })).toEqual('501 NotImplemented');
  expect(await retain({ ...retention, EventHold: 'OFF' })).toEqual('200');
});

export default tap.start();

import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, outcome } from '../open-server.js';
import { allow, DENIED, deny, openShared } from './open-shared.js';

const object = { Bucket, Key: 'key' };

async function openLocked() {
  const opened = await openShared();
  await opened.s3.putBucketVersioning({ Bucket, VersioningConfiguration: { Status: 'Enabled' } });
  await opened.s3.putObjectLockConfiguration({ Bucket, ObjectLockConfiguration: { ObjectLockEnabled: 'Enabled' } });
  const { VersionId } = await opened.put('key');
  return { ...opened, VersionId };
}

tap.test('a condition on requested tags sees those in the body of PutObjectTagging', async () => {
  const { s3, setPolicy, VersionId } = await openLocked();
  const tag = (Value: string, version?: string) =>
    outcome(s3.putObjectTagging({ ...object, VersionId: version, Tagging: { TagSet: [{ Key: 'é', Value }] } }));
  const Condition = { StringEquals: { 's3:RequestObjectTag/é': 'a b+c' } };
  await setPolicy(deny('s3:PutObjectTagging', { Condition }));
  expect([await tag('a b+c', VersionId), await tag('other'), await tag('a b+c')]).toEqual(['200', '200', DENIED]);
  await setPolicy(deny('s3:PutObjectVersionTagging', { Condition }));
  expect(await tag('a b+c', VersionId)).toEqual(DENIED);
  expect((await s3.getObjectTagging(object)).TagSet).toEqual([{ Key: 'é', Value: 'other' }]);
});

tap.test('a header cannot stand in for the tags that the body lacks', async () => {
  const { setPolicy, unsigned } = await openLocked();
  await setPolicy(allow('s3:PutObjectTagging', { Condition: { StringEquals: { 's3:RequestObjectTag/a': '1' } } }));
  const tag = (tags: string) =>
    unsigned('/key?tagging', {
      method: 'PUT',
      headers: { 'x-amz-tagging': 'a=1' },
      body: `<Tagging><TagSet>${tags}</TagSet></Tagging>`,
    });
  expect([await tag(''), await tag('<Tag><Key>a</Key><Value>1</Value></Tag>')]).toEqual([403, 200]);
});

tap.test('conditions on locks see the retention or legal hold in the body', async () => {
  const { guest, setPolicy } = await openLocked();
  await setPolicy(
    allow('s3:PutObjectRetention', {
      Condition: { NumericLessThan: { 's3:object-lock-remaining-retention-days': 10 } },
    }),
    allow('s3:PutObjectLegalHold', { Condition: { StringEquals: { 's3:object-lock-legal-hold': 'ON' } } }),
  );
  const retain = (days: number) => {
    const RetainUntilDate = new Date(Date.now() + days * 86_400_000);
    return outcome(guest.putObjectRetention({ ...object, Retention: { Mode: 'GOVERNANCE', RetainUntilDate } }));
  };
  const hold = (Status: 'ON' | 'OFF') => outcome(guest.putObjectLegalHold({ ...object, LegalHold: { Status } }));
  expect([await retain(5), await retain(20), await hold('ON'), await hold('OFF')]).toEqual([
    '200',
    DENIED,
    '200',
    DENIED,
  ]);
});

tap.test('only a caller who is admitted hears that a body is malformed', async () => {
  const { setPolicy, unsigned } = await openLocked();
  const statuses = () =>
    Promise.all(
      ['tagging', 'retention', 'legal-hold'].map((name) => unsigned(`/key?${name}`, { method: 'PUT', body: '<' })),
    );
  expect(await statuses()).toEqual([403, 403, 403]);
  await setPolicy(allow('s3:*'));
  expect(await statuses()).toEqual([400, 400, 400]);
});

export default tap.start();

import type { LifecycleRule } from '@aws-sdk/client-s3';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from '../open-server.js';
import { openDated } from './open-dated.js';

const Expiration = { Days: 1 };
const Tag = { Key: 'a', Value: '1' };
const date = new Date('2031-01-01');

tap.test('rules come back as they were put, until they are deleted', async () => {
  const { s3, rules } = await openDated();
  const modern: LifecycleRule[] = [
    {
      ID: '<all> & more',
      Status: 'Enabled',
      Filter: { And: { Prefix: 'a/', Tags: [Tag], ObjectSizeGreaterThan: 0, ObjectSizeLessThan: 9 } },
      Expiration: { Days: 400 },
      Transitions: [
        { Days: 0, StorageClass: 'STANDARD_IA' },
        { Days: 60, StorageClass: 'GLACIER' },
      ],
      NoncurrentVersionExpiration: { NoncurrentDays: 9, NewerNoncurrentVersions: 2 },
      NoncurrentVersionTransitions: [{ NoncurrentDays: 0, StorageClass: 'DEEP_ARCHIVE' }],
    },
    { ID: 'dated', Status: 'Disabled', Filter: { Tag }, Expiration: { Date: date } },
    { ID: 'markers', Status: 'Enabled', Filter: {}, Expiration: { ExpiredObjectDeleteMarker: true } },
  ];
  const legacy: LifecycleRule[] = [
    { ID: 'old', Status: 'Enabled', Prefix: '', AbortIncompleteMultipartUpload: { DaysAfterInitiation: 2 } },
  ];
  for (const given of [modern, legacy]) {
    await rules(...given);
    expect((await s3.getBucketLifecycleConfiguration({ Bucket })).Rules).toEqual(given);
  }
  await s3.deleteBucketLifecycle({ Bucket });
  expect(await outcome(s3.getBucketLifecycleConfiguration({ Bucket }))).toEqual('404 NoSuchLifecycleConfiguration');
});

const glacier = (Days: number) => ({ Days, StorageClass: 'GLACIER' as const });
const infrequent = (Days: number) => ({ Days, StorageClass: 'STANDARD_IA' as const });
const keeping = (count: number) => ({ NoncurrentDays: 1, NewerNoncurrentVersions: count });

const REFUSED: Record<string, Partial<LifecycleRule>[][]> = {
  MalformedXML: [
    [],
    Array.from({ length: 1001 }, () => ({ Expiration })),
    [{ Expiration, Status: 'enabled' as 'Enabled' }],
    [{ Expiration, Filter: undefined }],
    [{ Expiration, Prefix: 'a', Filter: {} }],
    [{ Expiration, Filter: { Prefix: 'a', Tag } }],
    [{ Expiration: {} }],
    [{ Expiration: { Days: 1, Date: date } }],
    [{ Expiration: { Days: 1, ExpiredObjectDeleteMarker: true } }],
    [{ Transitions: [{ Days: 1, StorageClass: 'STANDARD' as 'GLACIER' }] }],
  ],
  InvalidArgument: [
    [{ Expiration: { Days: 0 } }],
    [{ Expiration: { Date: new Date('2031-01-01T01:00Z') } }],
    [{ Expiration, ID: 'i'.repeat(256) }],
    [1, 2].map(() => ({ Expiration, ID: 'same' })),
    [{ NoncurrentVersionExpiration: keeping(101) }],
    [{ Transitions: [infrequent(30), glacier(59)] }],
    [{ Transitions: [glacier(9), { Days: 9, StorageClass: 'DEEP_ARCHIVE' }] }],
    [{ Transitions: [glacier(1)], Expiration }],
  ],
  InvalidRequest: [
    [{}],
    [{ Expiration }, { Expiration, Prefix: 'a' }],
    [{ Expiration, Filter: { And: { Tags: [Tag, Tag] } } }],
    [{ Expiration, Filter: { And: { ObjectSizeGreaterThan: 5, ObjectSizeLessThan: 5 } } }],
    [{ Filter: { Tag }, Expiration: { ExpiredObjectDeleteMarker: true } }],
    [{ Filter: { Tag }, AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 } }],
    [{ Prefix: '', NoncurrentVersionExpiration: keeping(1) }],
    [{ Transitions: [glacier(1)], Expiration: { Date: date } }],
    [{ Transitions: [glacier(1), glacier(2)] }],
  ],
};
for (const [code, configurations] of Object.entries(REFUSED)) {
  tap.test(`configurations that S3 answers with ${code} are refused`, async () => {
    const { rules } = await openDated();
    const outcomes = await Promise.all(configurations.map((given) => outcome(rules(...given))));
    expect(outcomes).toEqual(configurations.map(() => `400 ${code}`));
  });
}

tap.test('a misspelt condition or an impossible date is refused, not ignored', async () => {
  const { send } = await openServer();
  const put = async (filter: string, when: string) => {
    const rule = `<Status>Enabled</Status><Filter>${filter}</Filter><Expiration><Date>${when}</Date></Expiration>`;
    const body = `<LifecycleConfiguration><Rule>${rule}</Rule></LifecycleConfiguration>`;
    return (await send('PUT', '/bucket?lifecycle', { body })).outcome;
  };
  expect(await put('<Prefix>a</Prefix>', '2031-02-28')).toEqual('200');
  for (const filter of ['<prefix>a</prefix>', 'a', '<And/>', '<Prefix><a/></Prefix>']) {
    expect(await put(filter, '2031-02-28')).toEqual('400 MalformedXML');
  }
  for (const when of ['2031-02-30', '2031-13-01', '1']) expect(await put('', when)).toEqual('400 MalformedXML');
});

export default tap.start();

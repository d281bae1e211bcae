import type { StorageClass, Tier } from '@aws-sdk/client-s3';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { openDated } from '../lifecycle/open-dated.js';
import { Bucket, outcome } from '../open-server.js';

const Key = 'k';
const MINUTE = 60_000;

async function openWith(StorageClass: StorageClass) {
  const opened = await openDated();
  const { s3 } = opened;
  await s3.putObject({ Bucket, Key, Body: 'cold', StorageClass });
  return {
    ...opened,
    read: () => outcome(s3.getObject({ Bucket, Key })),
    status: async () => (await s3.headObject({ Bucket, Key })).Restore,
    restore: (Days: number, Tier?: Tier) =>
      outcome(s3.restoreObject({ Bucket, Key, RestoreRequest: { Days, GlacierJobParameters: Tier && { Tier } } })),
  };
}

tap.test('a storage class is reported by reads and listings, and is not copied', async () => {
  const { s3, read } = await openWith('GLACIER_IR');
  expect(await read()).toEqual('200');
  expect((await s3.headObject({ Bucket, Key })).StorageClass).toEqual('GLACIER_IR');
  await s3.copyObject({ Bucket, Key: 'plain', CopySource: 'bucket/k' });
  expect((await s3.headObject({ Bucket, Key: 'plain' })).StorageClass).toBeUndefined();
  await s3.copyObject({ Bucket, Key, CopySource: 'bucket/k', StorageClass: 'ONEZONE_IA' });
  const { Contents } = await s3.listObjectsV2({ Bucket });
  expect(Contents?.map((entry) => entry.StorageClass)).toEqual(['ONEZONE_IA', 'STANDARD']);
  await s3.createMultipartUpload({ Bucket, Key, StorageClass: 'STANDARD_IA' });
  expect((await s3.listMultipartUploads({ Bucket })).Uploads?.[0].StorageClass).toEqual('STANDARD_IA');
  expect(await outcome(s3.putObject({ Bucket, Key, Body: 'x', StorageClass: 'SNOW' }))).toEqual(
    '400 InvalidStorageClass',
  );
});

tap.test('an archived object can be read and copied only while its restored copy lasts', async () => {
  const { s3, advance, read, status, restore, text } = await openWith('GLACIER');
  const copy = () => outcome(s3.copyObject({ Bucket, Key: 'copy', CopySource: 'bucket/k' }));
  const listed = async () =>
    (await s3.listObjectsV2({ Bucket, Prefix: Key, OptionalObjectAttributes: ['RestoreStatus'] })).Contents?.[0];
  const refused = '403 InvalidObjectState';
  expect([await read(), await copy(), await status()]).toEqual([refused, refused, undefined]);
  expect([await restore(2), await restore(2)]).toEqual(['202', '409 RestoreAlreadyInProgress']);
  expect([await read(), await status()]).toEqual([refused, 'ongoing-request="true"']);
  expect((await listed())?.RestoreStatus).toEqual({ IsRestoreInProgress: true });

  await advance('5h');
  expect([await text(Key), await copy()]).toEqual(['cold', '200']);
  expect(await status()).toEqual('ongoing-request="false", expiry-date="Fri, 04 Jan 2030 00:00:00 GMT"');
  expect(await restore(1)).toEqual('200');
  expect((await listed())?.RestoreStatus?.RestoreExpiryDate).toEqual(new Date('2030-01-03'));
  await advance('2d');
  expect([await read(), await status(), await restore(1)]).toEqual([refused, undefined, '202']);
});

const DELAYS: [StorageClass, Tier, number][] = [
  ['GLACIER', 'Expedited', 5],
  ['GLACIER', 'Standard', 5 * 60],
  ['GLACIER', 'Bulk', 12 * 60],
  ['DEEP_ARCHIVE', 'Standard', 12 * 60],
  ['DEEP_ARCHIVE', 'Bulk', 48 * 60],
];
for (const [storageClass, tier, minutes] of DELAYS) {
  tap.test(`the ${tier} restore from ${storageClass} takes ${minutes} minutes`, async () => {
    const { advance, read, restore } = await openWith(storageClass);
    await restore(1, tier);
    await advance(minutes * MINUTE - 1);
    expect(await read()).toEqual('403 InvalidObjectState');
    await advance(1);
    expect(await read()).toEqual('200');
  });
}

tap.test('a restore under way can be moved to a faster tier', async () => {
  const { advance, read, restore } = await openWith('GLACIER');
  expect([await restore(1, 'Bulk'), await restore(1, 'Expedited')]).toEqual(['202', '202']);
  await advance(5 * MINUTE);
  expect(await read()).toEqual('200');
});

tap.test('a restore that S3 does not offer is refused', async () => {
  expect(await (await openWith('STANDARD')).restore(1)).toEqual('403 InvalidObjectState');
  const { restore } = await openWith('DEEP_ARCHIVE');
  expect([await restore(1, 'Expedited'), await restore(0)]).toEqual(['400 InvalidArgument', '400 InvalidArgument']);
  expect(await restore(1, 'toString' as Tier)).toEqual('400 MalformedXML');
});

export default tap.start();

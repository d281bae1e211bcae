import { hash } from 'node:crypto';
import type { PutObjectCommandInput, ServerSideEncryptionRule } from '@aws-sdk/client-s3';
import { digestKey } from '../../../ts/server/encryption/customer-key.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from '../open-server.js';

const Key = 'k';
const object = { Bucket, Key };
const customer = (letter: string) => ({ SSECustomerAlgorithm: 'AES256', SSECustomerKey: letter.repeat(32) });
const source = (letter: string) => ({
  CopySourceSSECustomerAlgorithm: 'AES256',
  CopySourceSSECustomerKey: letter.repeat(32),
});
const REFUSED = '400 InvalidRequest';
const ARN = 'arn:aws:kms:us-east-1:000000000000:';

async function open() {
  const opened = await openServer();
  const { s3 } = opened;
  /** What a write and a later read both report. */
  const reported = async (options: Partial<PutObjectCommandInput> = {}) => {
    const answers = [await s3.putObject({ ...object, Body: 'x', ...options }), await s3.headObject(object)];
    const [written, read] = answers.map((one) => [one.ServerSideEncryption, one.SSEKMSKeyId, one.BucketKeyEnabled]);
    expect(read).toEqual(written);
    return written.filter((value) => value !== undefined);
  };
  const configure = (rule: ServerSideEncryptionRule) =>
    s3.putBucketEncryption({ Bucket, ServerSideEncryptionConfiguration: { Rules: [rule] } });
  return { ...opened, reported, configure };
}

tap.test('an object reports the encryption that was asked for, or SSE-S3', async () => {
  const { reported } = await open();
  expect(await reported()).toEqual(['AES256']);
  expect(await reported({ ServerSideEncryption: 'aws:kms' })).toEqual(['aws:kms', `${ARN}alias/aws/s3`]);
  const SSEKMSKeyId = '12345678-1234-1234-1234-123456789012';
  const dsse = await reported({ ServerSideEncryption: 'aws:kms:dsse', SSEKMSKeyId });
  expect(dsse).toEqual(['aws:kms:dsse', `${ARN}key/${SSEKMSKeyId}`]);
});

tap.test("a bucket's default applies to writes that ask for nothing", async () => {
  const { s3, reported, configure } = await open();
  const configured = async () => (await s3.getBucketEncryption({ Bucket })).ServerSideEncryptionConfiguration?.Rules;
  const rule = {
    ApplyServerSideEncryptionByDefault: { SSEAlgorithm: 'aws:kms' as const, KMSMasterKeyID: `${ARN}key/1` },
    BucketKeyEnabled: true,
  };
  await configure(rule);
  expect(await configured()).toEqual([rule]);
  expect(await reported({ ServerSideEncryption: 'AES256' })).toEqual(['AES256']);
  expect(await reported()).toEqual(['aws:kms', `${ARN}key/1`, true]);
  await s3.deleteBucketEncryption({ Bucket });
  expect((await configured())?.[0].ApplyServerSideEncryptionByDefault).toEqual({ SSEAlgorithm: 'AES256' });
  expect((await s3.copyObject({ Bucket, Key: 'copy', CopySource: 'bucket/k' })).ServerSideEncryption).toEqual('AES256');
  const injected = { SSEAlgorithm: 'aws:kms' as const, KMSMasterKeyID: 'a\r\nb: c' };
  expect(await outcome(configure({ ApplyServerSideEncryptionByDefault: injected }))).toEqual('400 InvalidArgument');
});

tap.test('headers that contradict each other are refused', async () => {
  const { s3, keys } = await open();
  const refused: Partial<PutObjectCommandInput>[] = [
    { ServerSideEncryption: 'aes:kms' as 'AES256' },
    { SSEKMSKeyId: 'key' },
    { ServerSideEncryption: 'AES256', SSEKMSKeyId: 'key' },
    { ServerSideEncryption: 'aws:kms', SSEKMSEncryptionContext: btoa('[]') },
    { ServerSideEncryption: 'AES256', ...customer('a') },
    { SSECustomerAlgorithm: 'AES256' },
    { SSECustomerAlgorithm: 'AES256', SSECustomerKey: 'short' },
  ];
  for (const options of refused) {
    expect(await outcome(s3.putObject({ ...object, Body: 'x', ...options }))).toEqual('400 InvalidArgument');
  }
  expect(await keys()).toEqual([]);
});

tap.test("every way of reading needs the customer's key", async () => {
  const { s3, put } = await open();
  const written = await s3.putObject({ ...object, Body: 'x', ...customer('a') });
  expect(written.SSECustomerKeyMD5).toEqual(hash('md5', 'a'.repeat(32), 'base64'));
  expect(written.ServerSideEncryption).toBeUndefined();
  const copy = { Bucket, Key: 'copy', CopySource: 'bucket/k' };
  const { UploadId } = await s3.createMultipartUpload({ Bucket, Key: 'copy' });
  const statuses = async (letter?: string) => {
    const [own, sources] = letter ? [customer(letter), source(letter)] : [];
    const calls = [
      s3.getObject({ ...object, ...own }),
      s3.headObject({ ...object, ...own }),
      s3.getObjectAttributes({ ...object, ...own, ObjectAttributes: ['ETag'] }),
      s3.copyObject({ ...copy, ...sources }),
      s3.uploadPartCopy({ ...copy, ...sources, UploadId, PartNumber: 1 }),
    ];
    return [...new Set((await Promise.all(calls.map(outcome))).map((text) => text.slice(0, 3)))];
  };
  expect([await statuses(), await statuses('b'), await statuses('a')]).toEqual([['400'], ['400'], ['200']]);
  await s3.copyObject({ ...copy, Key, ...source('a'), ...customer('b') });
  expect([await statuses('a'), await statuses('b')]).toEqual([['400'], ['200']]);
  await put(Key);
  expect(await statuses('b')).toEqual(['400']);
});

tap.test('each part needs the key of its upload, and so does completing one with a checksum', async () => {
  const { s3 } = await open();
  for (const ChecksumAlgorithm of [undefined, 'CRC32'] as const) {
    const { UploadId } = await s3.createMultipartUpload({ ...object, ...customer('a'), ChecksumAlgorithm });
    const part = (key = {}) => s3.uploadPart({ ...object, UploadId, PartNumber: 1, Body: 'x', ...key });
    expect([await outcome(part()), await outcome(part(customer('b')))]).toEqual([REFUSED, REFUSED]);
    const { ETag, ChecksumCRC32 } = await part(customer('a'));
    const Parts = [{ PartNumber: 1, ETag, ChecksumCRC32: ChecksumAlgorithm && ChecksumCRC32 }];
    const complete = (key = {}) =>
      outcome(s3.completeMultipartUpload({ ...object, UploadId, MultipartUpload: { Parts }, ...key }));
    expect(await complete(customer('b'))).toEqual(REFUSED);
    if (ChecksumAlgorithm) expect([await complete(), await complete(customer('a'))]).toEqual([REFUSED, '200']);
    else expect(await complete()).toEqual('200');
    expect(await outcome(s3.getObject(object))).toEqual(REFUSED);
  }
});

tap.test('a bucket that blocks SSE-C refuses new objects with it, and serves the old', async () => {
  const { s3, configure } = await open();
  const write = () => outcome(s3.putObject({ ...object, Body: 'x', ...customer('a') }));
  await write();
  await configure({ BlockedEncryptionTypes: { EncryptionType: ['SSE-C'] } });
  expect(await write()).toEqual('403 AccessDenied');
  expect(await outcome(s3.getObject({ ...object, ...customer('a') }))).toEqual('200');
});

tap.test('no error repeats a key, whichever header it came in, and its digest is salted', async () => {
  const { send } = await open();
  const key = Buffer.alloc(32, 7);
  const good = { algorithm: 'AES256', key: key.toString('base64'), 'key-md5': hash('md5', key, 'base64') };
  for (const fault of [{ algorithm: good.key }, { 'key-md5': good.key }, { key: `${good.key}AAAA` }]) {
    const named = Object.entries({ ...good, ...fault }).map(([name, value]) => [
      `x-amz-server-side-encryption-customer-${name}`,
      value,
    ]);
    const answer = await send('PUT', '/bucket/k', { headers: Object.fromEntries(named), body: 'x' });
    expect(answer.outcome).toMatch(/^400 /);
    expect(JSON.stringify(answer)).not.toContain(good.key);
  }
  expect(digestKey(key).digest).not.toEqual(digestKey(key).digest);
});

export default tap.start();

import { hash } from 'node:crypto';
import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome, stranger } from './open-server.js';
import { credentials } from './sign.js';

async function fetched(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  const text = await response.text();
  return `${response.status} ${/<Code>(\w+)/.exec(text)?.[1] ?? text}`.trim();
}

tap.test('a wrong secret, an unknown key and no signature are each refused', async () => {
  const { connect, url } = await openServer();
  const as = (change: object) => outcome(connect({ credentials: { ...credentials, ...change } }).listBuckets());
  expect(await as({})).toEqual('200');
  expect(await as({ secretAccessKey: 'wrong' })).toEqual('403 SignatureDoesNotMatch');
  expect(await as({ accessKeyId: 'nobody' })).toEqual('403 InvalidAccessKeyId');
  expect(await fetched(`${url}/bucket`)).toEqual('403 AccessDenied');
  expect(await fetched(`${url}/made`, { method: 'PUT' })).toEqual('403 AccessDenied');
  const withHeader = (authorization: string) => fetched(url, { headers: { authorization } });
  expect(await withHeader('AWS4-HMAC-SHA256 nonsense')).toEqual('400 AuthorizationHeaderMalformed');
  expect(await withHeader('AWS4-ECDSA-P256-SHA256 x')).toEqual('501 NotImplemented');
  expect(await withHeader('Bearer x')).toEqual('400 InvalidArgument');
});

tap.test('a header that was changed or added after signing is refused', async () => {
  const { send } = await openServer();
  const unsignedHeaders = { 'x-amz-meta-a': 'forged' };
  const changed = await send('PUT', '/bucket/k', { headers: { 'x-amz-meta-a': '1' }, unsignedHeaders });
  expect(changed.outcome).toEqual('403 SignatureDoesNotMatch');
  expect((await send('PUT', '/bucket/k', { unsignedHeaders })).outcome).toEqual('403 AccessDenied');
});

tap.test("a request may be 15 minutes from the server's clock, and no more", async () => {
  const now = Date.UTC(2030, 0, 1);
  const { send } = await openServer({ clock: { now: () => now } });
  const at = async (seconds: number) => (await send('GET', '/', { time: now + seconds * 1000 })).outcome;
  expect([await at(-900), await at(900)]).toEqual(['200', '200']);
  expect([await at(-901), await at(901)]).toEqual(['403 RequestTimeTooSkewed', '403 RequestTimeTooSkewed']);
});

tap.test('a presigned GET holds for its own key and method until it expires', async () => {
  let now = Date.now();
  const { s3, put } = await openServer({ clock: { now: () => now } });
  await put('a b+c', 'hello');
  const command = new GetObjectCommand({ Bucket, Key: 'a b+c' });
  const url = await getSignedUrl(s3, command, { expiresIn: 3600, signingDate: new Date(now) });
  now += 3_599_000;
  expect(await fetched(url)).toEqual('200 hello');
  expect(await fetched(url.replace('/a%20b', '/x'))).toEqual('403 SignatureDoesNotMatch');
  expect(await fetched(url.replace('Expires=3600', 'Expires=7200'))).toEqual('403 SignatureDoesNotMatch');
  expect(await fetched(url.replace('Expires=3600', 'Expires=604801'))).toEqual('400 AuthorizationQueryParametersError');
  expect(await fetched(url, { method: 'DELETE' })).toEqual('403 SignatureDoesNotMatch');
  now += 2000;
  expect(await fetched(url)).toEqual('403 AccessDenied');
});

tap.test('a presigned PUT from the SDK on default settings is accepted, with the headers in its query', async () => {
  const { s3, text } = await openServer();
  const upload = async (input: object, body: string) =>
    fetched(await getSignedUrl(s3, new PutObjectCommand({ Bucket, Key: 'k', ...input })), { method: 'PUT', body });
  expect(await upload({ Metadata: { a: '1' } }, 'hello')).toEqual('200');
  expect(await text('k')).toEqual('hello');
  expect((await s3.headObject({ Bucket, Key: 'k' })).Metadata).toEqual({ a: '1' });
  expect(await upload({ ChecksumSHA256: hash('sha256', 'one', 'base64') }, 'two')).toEqual('400 BadDigest');
  expect(await upload({ Tagging: 'a=1' }, 'x')).toEqual('200');
  expect((await s3.getObjectTagging({ Bucket, Key: 'k' })).TagSet).toEqual([{ Key: 'a', Value: '1' }]);
});

tap.test("one account can neither see nor touch another's bucket", async () => {
  const { connect, put, keys } = await openServer();
  await put('k');
  const other = connect({ credentials: stranger });
  await other.createBucket({ Bucket: 'theirs' });
  expect((await other.listBuckets()).Buckets?.map((bucket) => bucket.Name)).toEqual(['theirs']);
  expect(await outcome(other.createBucket({ Bucket }))).toEqual('409 BucketAlreadyExists');
  expect(await outcome(other.getObject({ Bucket, Key: 'k' }))).toEqual('403 AccessDenied');
  const theft = other.copyObject({ Bucket: 'theirs', Key: 'k', CopySource: 'bucket/k' });
  expect(await outcome(theft)).toEqual('403 AccessDenied');
  const { Errors } = await other.deleteObjects({ Bucket, Delete: { Objects: [{ Key: 'k' }] } });
  expect(Errors).toMatchObject([{ Key: 'k', Code: 'AccessDenied' }]);
  expect(await keys()).toEqual(['k']);
});

tap.test('a region is enforced only when it is configured', async () => {
  const list = async (server: object) =>
    outcome((await openServer({ server })).connect({ region: 'auto' }).listBuckets());
  expect(await list({})).toEqual('200');
  expect(await list({ region: 'eu-west-1' })).toEqual('400 AuthorizationHeaderMalformed');
});

tap.test('with authentication off, unsigned requests and any key work', async () => {
  const { url, text } = await openServer({ auth: { enabled: false } });
  expect(await fetched(`${url}/bucket/k`, { method: 'PUT', body: 'hello' })).toEqual('200');
  expect(await text('k')).toEqual('hello');
});

export default tap.start();

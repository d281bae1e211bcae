import fc from 'fast-check';
import { ROUTES } from '../../ts/server/http/routes.js';
import { parseQuery } from '../../ts/server/protocol/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from './open-server.js';

tap.test('buckets are created, located, listed and deleted', async () => {
  const { s3, put } = await openServer();
  const abroad = { Bucket: 'abroad', CreateBucketConfiguration: { LocationConstraint: 'eu-west-1' } } as const;
  await s3.createBucket(abroad);
  expect(await outcome(s3.createBucket(abroad))).toEqual('409 BucketAlreadyOwnedByYou');
  expect(await outcome(s3.createBucket({ Bucket }))).toEqual('200');
  expect((await s3.getBucketLocation(abroad)).LocationConstraint).toEqual('eu-west-1');
  expect((await s3.headBucket({ Bucket })).BucketRegion).toEqual('us-east-1');
  const { Buckets, ContinuationToken } = await s3.listBuckets({ MaxBuckets: 1 });
  expect(Buckets).toMatchObject([{ Name: 'abroad' }]);
  expect((await s3.listBuckets({ ContinuationToken })).Buckets).toMatchObject([{ Name: Bucket }]);
  await put('k');
  expect(await outcome(s3.deleteBucket({ Bucket }))).toEqual('409 BucketNotEmpty');
  await s3.deleteBucket(abroad);
  expect(await outcome(s3.headBucket(abroad))).toEqual('404 NotFound');
  for (const name of ['ab', 'Upper', 'a_b', 'a..b', '-ab', '10.0.0.1', 'x'.repeat(64)]) {
    expect(await outcome(s3.createBucket({ Bucket: name }))).toEqual('400 InvalidBucketName');
  }
});

tap.test("a bucket's location and region are given where S3 gives them", async () => {
  const { s3, url } = await openServer();
  const CreateBucketConfiguration = { LocationConstraint: 'EU' } as const;
  expect((await s3.createBucket({ Bucket })).Location).toEqual('/bucket');
  expect((await s3.createBucket({ Bucket: 'abroad', CreateBucketConfiguration })).Location).toEqual(`${url}/abroad/`);
  expect(await s3.headBucket({ Bucket: 'abroad' })).toMatchObject({
    BucketRegion: 'eu-west-1',
    AccessPointAlias: false,
  });
  const regions = async (input: object) => (await s3.listBuckets(input)).Buckets?.map((bucket) => bucket.BucketRegion);
  expect(await regions({})).toEqual([undefined, undefined]);
  expect(await regions({ MaxBuckets: 2 })).toEqual(['eu-west-1', 'us-east-1']);
});

tap.test('a bucket can be named in the host', async () => {
  const { put, send } = await openServer({ server: { domains: ['localhost', 'files.localhost'] } });
  await put('a/b', 'hello');
  const get = async (host: string, path: string) => (await send('GET', path, { headers: { host } })).text;
  expect(await get('bucket.localhost:9000', '/a/b')).toEqual('hello');
  expect(await get('bucket.files.localhost', '/a/b')).toEqual('hello');
  expect(await get('files.localhost', '/bucket/a/b')).toEqual('hello');
  expect(await get('bucket.localhost', '/')).toInclude('<Key>a/b</Key>');
});

tap.test(
  'every operation that the server lacks is known by name, answers NotImplemented and does nothing',
  async () => {
    const { server, put, text, send } = await openServer();
    await put('key', 'kept');
    const lacking = Object.entries(ROUTES).filter(([, row]) => !row[2]);
    expect(lacking.length).toBeGreaterThan(0);
    for (const [name, [request]] of lacking) {
      const [method, path] = request.split(' ');
      const { outcome } = await send(method, path.replace(/&\w+/, '$&=1'));
      expect([server.requests.list().at(-1)?.operation, outcome]).toEqual([name, '501 NotImplemented']);
    }
    expect(await text('key')).toEqual('kept');
  },
);

tap.test('a request that is no known operation is never taken for one', async () => {
  const { put, text, send } = await openServer();
  await put('k', 'kept');
  const cases = [
    ['DELETE', '/bucket/k?acl', '501 NotImplemented'],
    ['DELETE', '/bucket/k?invented', '501 NotImplemented'],
    ['PUT', '/bucket/k?acl&tagging', '501 NotImplemented'],
    ['PUT', '/bucket/k?x-id=Invented', '501 NotImplemented'],
    ['PUT', '/bucket/k?partNumber=1', '400 InvalidArgument'],
    ['PUT', '/bucket/k?uploadId=1', '400 InvalidArgument'],
    ['DELETE', '/bucket/k?versionId=1', '400 InvalidArgument'],
    ['PATCH', '/bucket/k', '405 MethodNotAllowed'],
    ['COPY', '/bucket/k', '405 MethodNotAllowed'],
    ['GET', '/bucket/%FF', '400 InvalidURI'],
    ['GET', '/bucket/k?cachebuster=1&versionId=null', '200'],
  ];
  for (const [method, path, expected] of cases) {
    expect([path, (await send(method, path)).outcome]).toEqual([path, expected]);
  }
  expect(await text('k')).toEqual('kept');
});

tap.test('a header that asks for a feature the server lacks is refused', async () => {
  const { s3, keys } = await openServer();
  const put = (input: object) => outcome(s3.putObject({ Bucket, Key: 'k', Body: 'x', ...input }));
  const features = {
    WebsiteRedirectLocation: '/x',
    WriteOffsetBytes: 0,
    ChecksumXXHASH3: 'x',
    ObjectLockEventHold: 'ON',
    ObjectLockEventHoldDurationDays: 1,
    IfNoneMatch: '"x"',
  };
  for (const [name, value] of Object.entries(features)) {
    expect([name, await put({ [name]: value })]).toEqual([name, '501 NotImplemented']);
  }
  expect(await keys()).toEqual([]);
  expect(await put({ ACL: 'private', StorageClass: 'STANDARD' })).toEqual('200');
});

tap.test('a query is read as URLSearchParams writes it', async () => {
  const pairs = fc.array(fc.tuple(fc.string({ unit: 'binary' }), fc.string({ unit: 'grapheme-ascii' })));
  const property = fc.property(pairs, (given) => {
    expect(parseQuery(new URLSearchParams(given).toString())).toEqual(given);
  });
  fc.assert(property, { seed: 1 });
});

export default tap.start();

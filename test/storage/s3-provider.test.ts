import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { codeOf, failureOf, gate, keysOf, patterned, textOf } from './outcomes.js';
import { credentials, errorXml, scriptedS3 } from './scripted-s3.js';

const PART = 5 * 1024 * 1024;
const etag = { etag: '"e"' };
const listing = (inner) => ({ body: `<ListBucketResult><Name>bucket</Name>${inner}</ListBucketResult>` });
const contents = (...keys) => keys.map((key) => `<Contents><Key>${key}</Key><Size>1</Size></Contents>`).join('');
const more = (token) => `<IsTruncated>true</IsTruncated><NextContinuationToken>${token}</NextContinuationToken>`;

function stepOf({ method, query }) {
  if (query.has('uploads')) return 'create';
  return query.has('uploadId') ? { PUT: 'part', POST: 'complete', DELETE: 'abort' }[method] : method;
}

/** Answers a multipart upload, except for the steps that are given. */
function multipart(steps = {}) {
  const usual = {
    create: () => ({ body: '<InitiateMultipartUploadResult><UploadId>u</UploadId></InitiateMultipartUploadResult>' }),
    part: ({ query }) => ({ headers: { etag: `"p${query.get('partNumber')}"` } }),
    complete: () => ({ body: '<CompleteMultipartUploadResult><ETag>"whole"</ETag></CompleteMultipartUploadResult>' }),
    abort: () => ({ status: 204 }),
  };
  return (request) => ({ ...usual, ...steps })[stepOf(request)](request);
}

tap.test('requests carry no CRC32 and no trailers, and DeleteObjects carries Content-MD5', async () => {
  const deleted = '<DeleteResult><Deleted><Key>k</Key></Deleted></DeleteResult>';
  const { store, requests } = await scriptedS3(({ method }) => ({
    headers: etag,
    body: method === 'POST' ? deleted : '',
  }));
  await store.put('k', new Blob(['hello']).stream());
  await store.get('k');
  await store.deleteMany(['k']);
  for (const { headers } of requests) expect(JSON.stringify(headers)).not.toMatch(/checksum|trailer|chunked/);
  const [put, , batch] = requests;
  expect(put.headers['x-amz-content-sha256']).toEqual(createHash('sha256').update('hello').digest('hex'));
  expect(batch.headers['content-md5']).toEqual(createHash('md5').update(batch.body).digest('base64'));
  expect([requests.length, batch.headers.authorization.includes('content-md5')]).toEqual([3, true]);
});

tap.test('a key reaches the service exactly, under the prefix', async () => {
  const { store, requests } = await scriptedS3(() => ({ headers: etag }), { prefix: 'p' });
  await store.put('../a//b c+%é', '');
  expect(requests[0].path).toEqual('/bucket/p/../a//b%20c%2B%25%C3%A9');
  expect(await codeOf(store.put('x'.repeat(1023), ''))).toEqual('InvalidKey');
});

tap.test('an error inside a 200, or no result at all, fails a move and keeps its source', async () => {
  for (const body of [errorXml('InternalError'), `${errorXml('InternalError')}\n`, '', '<html></html>']) {
    const { store, requests } = await scriptedS3(({ method }) => (method === 'HEAD' ? { headers: etag } : { body }));
    await failureOf(store.move('a', 'b'));
    expect(requests.map(stepOf)).toEqual(['HEAD', 'PUT']);
  }
});

tap.test('an error inside the 200 of CompleteMultipartUpload fails the put and aborts the upload', async () => {
  for (const body of [errorXml('InternalError'), `${errorXml('InternalError')}\n`, '']) {
    const { store, requests } = await scriptedS3(multipart({ complete: () => ({ body }) }), { partSize: PART });
    await failureOf(store.put('k', new Uint8Array(PART + 1)));
    expect(requests.map(stepOf)).toEqual(['create', 'part', 'part', 'complete', 'abort']);
  }
});

tap.test('a stream of unknown length goes up in parts, several at once, read no further ahead than those', async () => {
  const bytes = patterned(3 * PART + 7);
  const bothArrived = gate();
  let [given, arrived, givenByThen] = [0, 0, 0];
  async function part({ query }) {
    if (++arrived === 2) {
      givenByThen = given;
      bothArrived.open();
    }
    await bothArrived.opened;
    return { headers: { etag: `"p${query.get('partNumber')}"` } };
  }
  async function* source() {
    while (given < bytes.length) {
      given += 700_001;
      yield bytes.subarray(given - 700_001, given);
    }
  }
  const { store, requests } = await scriptedS3(multipart({ part }), { partSize: PART, concurrency: 2 });
  expect(await store.put('k', source(), { ifNoneMatch: '*' })).toEqual({ key: 'k', size: bytes.length, etag: 'whole' });
  expect(givenByThen <= 2 * PART + 700_001).toBeTrue();
  const parts = requests.slice(1, -1).sort((a, b) => a.query.get('partNumber') - b.query.get('partNumber'));
  expect(Buffer.concat(parts.map(({ body }) => body)).equals(bytes)).toBeTrue();
  expect(String(requests.at(-1).body).match(/p\d/g)).toEqual(['p1', 'p2', 'p3', 'p4']);
  expect(requests.at(-1).headers['if-none-match']).toEqual('*');
});

tap.test('a failed source, a failed part and a signal each abort the multipart upload', async () => {
  const controller = new AbortController();
  const stall = () => gate().opened;
  const cases = [
    ['SourceFailed', {}, () => Promise.reject(new Error('broken'))],
    ['AccessDenied', { part: () => ({ status: 403, body: errorXml('AccessDenied') }) }, stall],
    ['Aborted', { part: () => controller.abort() ?? stall() }, stall],
  ];
  for (const [code, steps, rest] of cases) {
    const { store, requests } = await scriptedS3(multipart(steps), { partSize: PART });
    async function* source() {
      yield new Uint8Array(PART + 1);
      await rest();
    }
    expect(await codeOf(store.put('k', source(), { signal: controller.signal }))).toEqual(code);
    expect(requests.map(stepOf).filter((step) => step !== 'part')).toEqual(['create', 'abort']);
  }
});

tap.test('a signal does not wait for a slow start of an upload, which is aborted once it has an id', async () => {
  const controller = new AbortController();
  const [rejected, aborted] = [gate(), gate()];
  async function create(request) {
    controller.abort();
    await rejected.opened;
    return multipart()(request);
  }
  const { store, requests } = await scriptedS3(multipart({ create, abort: aborted.open }), { partSize: PART });
  expect(await codeOf(store.put('k', new Uint8Array(PART + 1), { signal: controller.signal }))).toEqual('Aborted');
  rejected.open();
  await aborted.opened;
  expect(requests.map(stepOf)).toEqual(['create', 'abort']);
});

tap.test('an object over 5 GiB is copied in parts that cover it', async () => {
  const size = 5 * 1024 ** 3 + 1;
  const { store, requests } = await scriptedS3(
    multipart({
      HEAD: () => ({ headers: { ...etag, 'content-length': size, 'x-amz-meta-a': 'b' } }),
      part: () => ({ body: '<CopyPartResult><ETag>"p"</ETag></CopyPartResult>' }),
    }),
    { concurrency: 1 },
  );
  expect(await store.copy('a', 'b')).toEqual({ key: 'b', size, etag: 'whole' });
  const ranges = requests.slice(2, -1).map(({ headers }) => headers['x-amz-copy-source-range']);
  expect([ranges.length, ranges[1], ranges.at(-1)]).toEqual([
    11,
    'bytes=536870912-1073741823',
    `bytes=${size - 1}-${size - 1}`,
  ]);
  expect(requests[1].headers['x-amz-meta-a']).toEqual('b');
});

tap.test('a batch delete reports the keys that failed, and sends alone those that XML cannot carry', async () => {
  const refusal = '<Error><Key>b</Key><Code>AccessDenied</Code><Message>No</Message></Error>';
  const body = `<DeleteResult><Deleted><Key>a</Key></Deleted>${refusal}</DeleteResult>`;
  const { store, requests } = await scriptedS3(({ method }) => (method === 'POST' ? { body } : { status: 204 }));
  const { deleted, failed } = await store.deleteMany(['a', 'b', 'c\x01', 'unanswered']);
  expect(deleted).toEqual(['a', 'c\x01', 'unanswered']);
  expect(failed.map(({ key, error }) => [key, error.code])).toEqual([['b', 'AccessDenied']]);
  expect(requests.map(({ path }) => path).sort()).toEqual(['/bucket/', '/bucket/c%01', '/bucket/unanswered']);
});

tap.test('a listing goes on past 1,000 keys and past an empty page', async () => {
  const first = Array.from({ length: 1000 }, (_, index) => `a${1000 + index}`);
  const pages = { start: contents(...first) + more('empty'), empty: more('last'), last: contents('b') };
  const { store } = await scriptedS3(({ query }) => listing(pages[query.get('continuation-token') ?? 'start']));
  expect(await keysOf(store)).toEqual([...first, 'b']);
});

tap.test('a listing that cannot be continued, or is no listing, is an error and not a short one', async () => {
  for (const answer of [listing('<IsTruncated>true</IsTruncated>'), { body: '<html><p>Sign in</p></html>' }, {}]) {
    expect(await codeOf(keysOf((await scriptedS3(() => answer)).store))).toEqual('Unknown');
  }
});

tap.test('listed keys are decoded only when the server says that it encoded them', async () => {
  const encoded = await scriptedS3(() => listing(`<EncodingType>url</EncodingType>${contents('a+b%2B%01%25')}`));
  expect(await keysOf(encoded.store)).toEqual(['a b+\x01%']);
  const plain = await scriptedS3(() => listing(contents(' a+b%41 ', '007', '&amp;lt;&#13;')));
  expect(await keysOf(plain.store)).toEqual([' a+b%41 ', '007', '&lt;\r']);
});

tap.test('a download that ends early is an error, small or large', async () => {
  for (const length of [10, 500_000]) {
    const { store } = await scriptedS3(() => ({ headers: { 'content-length': length }, body: 'short', cut: true }));
    expect(await codeOf(textOf(store, 'k'))).toEqual('Incomplete');
  }
});

tap.test('a refusal or a missing bucket is never a missing key', async () => {
  const exists = async (keyStatus, bucketStatus) => {
    const { store } = await scriptedS3(({ path }) => ({ status: path === '/bucket/k' ? keyStatus : bucketStatus }));
    return store.exists('k').catch((error) => error.code);
  };
  const answers = [
    await exists(403),
    await exists(404, 404),
    await exists(404, 500),
    await exists(404, 200),
    await exists(404, 403),
  ];
  expect(answers).toEqual(['AccessDenied', 'NoSuchBucket', 'Unavailable', false, false]);
});

tap.test('a range or read condition that the server ignores is not ignored', async () => {
  const { store } = await scriptedS3(() => ({ headers: etag, body: 'whole' }));
  const calls = [
    store.get('k', { range: { start: 1 } }),
    store.get('k', { ifMatch: 'x' }),
    store.head('k', { ifNoneMatch: 'e' }),
  ];
  expect(await Promise.all(calls.map(codeOf))).toEqual(['Unsupported', 'PreconditionFailed', 'NotModified']);
});

tap.test('a capability that the config turns off is refused without a request', async () => {
  const { store, requests } = await scriptedS3(() => ({}), { capabilities: { conditionalWrites: false } });
  expect([await codeOf(store.put('k', '', { ifMatch: 'e' })), requests.length]).toEqual(['Unsupported', 0]);
});

tap.test('metadata that a header cannot carry comes back exactly, also in the form that S3 gives it', async () => {
  const metadata = { a: 'é\n😀', b: ' x  y ', c: '=?UTF-8?B?QQ==?=', d: '' };
  let stored: object;
  const { store } = await scriptedS3(({ headers }) => {
    stored ??= Object.fromEntries(Object.entries(headers).filter(([name]) => name.startsWith('x-amz-meta-')));
    return { headers: { ...etag, ...stored, 'x-amz-meta-e': '=?UTF-8?Q?=C3=A9_?= =?UTF-8?B?QQ==?=' } };
  });
  await store.put('k', '', { metadata });
  expect((await store.head('k')).metadata).toEqual({ ...metadata, e: 'é A' });
});

tap.test('an error holds no secret, even when the server echoes the request', async () => {
  const { sessionToken, secretAccessKey } = credentials;
  const body = `<Error><Code>InvalidToken</Code><Message>Bad ${sessionToken}</Message><Token-0>${sessionToken}</Token-0></Error>`;
  const failure = await failureOf((await scriptedS3(() => ({ status: 400, body }))).store.get('k'));
  const everything = inspect(failure, { depth: 12, showHidden: true });
  expect([failure.code, failure.cause.name]).toEqual(['AccessDenied', 'InvalidToken']);
  expect([everything.includes(sessionToken), everything.includes(secretAccessKey)]).toEqual([false, false]);
});

tap.test('a throttled upload is retried, and a dropped connection is Unavailable', async () => {
  let calls = 0;
  const answer = () => (++calls === 1 ? { status: 503, body: errorXml('SlowDown') } : { headers: etag });
  const { store, requests } = await scriptedS3(answer, { maxAttempts: 2 });
  await store.put('k', new Blob(['hello']).stream());
  expect(requests.map(({ body }) => String(body))).toEqual(['hello', 'hello']);
  const dropping = await scriptedS3(() => dropping.server.closeAllConnections());
  const { code, message } = await failureOf(dropping.store.list());
  expect([code, message.includes(dropping.endpoint)]).toEqual(['Unavailable', true]);
});

tap.test("a URL without keys uses the SDK's credential chain, and a bare loopback endpoint is http", async () => {
  const { endpoint, requests } = await scriptedS3(() => ({ headers: etag }));
  const url = `s3://bucket/a%20b?endpoint=${endpoint.replace('http://', '')}/&region=eu-west-1`;
  const keyless = await openStore(url);
  expect(await codeOf(keyless.head('k'))).toEqual('AccessDenied');
  Object.assign(process.env, { AWS_ACCESS_KEY_ID: 'from-env', AWS_SECRET_ACCESS_KEY: 'secret' });
  const store = await openStore(url);
  await store.head('k');
  await Promise.all([store.close(), keyless.close()]);
  expect(requests.map(({ path }) => path)).toEqual(['/bucket/a%20b/k']);
  expect(requests[0].headers.authorization).toMatch(/Credential=from-env\/\d+\/eu-west-1\//);
});

tap.test('a presigned URL signs the type of an upload and lasts seven days at most', async () => {
  const { store } = await scriptedS3(() => ({}));
  const { searchParams } = new URL(await store.presign('k', { method: 'PUT', contentType: 'a/b', expiresIn: 60 }));
  expect([searchParams.get('X-Amz-SignedHeaders'), searchParams.get('X-Amz-Expires')]).toEqual([
    'content-type;host',
    '60',
  ]);
  expect(String(searchParams)).not.toMatch(/checksum/i);
  expect(await codeOf(store.presign('k', { expiresIn: 604_801 }))).toEqual('InvalidArgument');
  expect(await codeOf(store.presign('a/../k'))).toEqual('InvalidKey');
});

export default tap.start();

import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import fc from 'fast-check';
import { observeS3Requests } from '../../ts/storage/providers/s3/index.js';
import { connect } from '../../ts/storage/providers/s3/s3-connection.js';
import { readS3Settings } from '../../ts/storage/providers/s3/s3-settings.js';
import { signRequest } from '../../ts/storage/providers/s3/sign-request.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';
import { credentials, errorXml, scriptedS3 } from './scripted-s3.js';

const OK = { headers: { etag: '"e"' } };
const bytes = Buffer.from('x');

/** A client whose HTTP handler is a stand-in that opens no socket, and a count of the commands that the SDK's stack saw. */
async function offlineClient(config, answer = () => ({})) {
  isolateAws();
  const { client } = await connect(readS3Settings({ provider: 's3', bucket: 'bucket', credentials, ...config }));
  const seen = { requests: [], bySdk: 0 };
  client.config.requestHandler = {
    async handle(request) {
      seen.requests.push(request);
      const { status = request.method === 'DELETE' ? 204 : 200, headers } = answer(request);
      const all = { 'content-length': '0', etag: '"e"', ...headers };
      return { response: { statusCode: status, headers: all, body: Readable.from([]) } };
    },
  };
  client.middlewareStack.add((next) => (args) => {
    seen.bySdk++;
    return next(args);
  });
  return { client, seen };
}

const text = fc.option(fc.stringMatching(/^[ -~\t]{1,12}$/), { nil: undefined });
const Key = fc.oneof(
  fc.string({ unit: 'grapheme', minLength: 1 }),
  fc.string({ unit: fc.constantFrom(..."/./!'()*%+ ?#&~$", '%2F', '..', '$&'), minLength: 1 }),
);
const conditions = { Key, IfMatch: text, IfNoneMatch: text };
const put = fc.record({
  ...conditions,
  ...{ ContentType: text, ContentEncoding: text, ContentDisposition: text, ContentLanguage: text, CacheControl: text },
  ...{ ACL: text, StorageClass: text, Tagging: text },
  Metadata: fc.dictionary(fc.stringMatching(/^[a-z0-9_-]{1,6}$/), fc.stringMatching(/^[ -~]{0,8}$/)),
  Body: fc.uint8Array(),
});
const commands = fc.oneof(
  fc.tuple(fc.constant(PutObjectCommand), put),
  fc.tuple(fc.constant(GetObjectCommand), fc.record({ ...conditions, Range: text })),
  fc.tuple(fc.constant(HeadObjectCommand), fc.record(conditions)),
  fc.tuple(fc.constant(DeleteObjectCommand), fc.record({ Key })),
);

const SERVICES = {
  AWS: { region: 'eu-west-1' },
  'an endpoint with a path': { endpoint: 'http://127.0.0.1:1/base', credentials: { ...credentials, sessionToken: '' } },
  R2: { preset: 'cf-r2', accountId: 'account' },
  Google: { preset: 'gcs' },
  Backblaze: { preset: 'backblaze-b2', region: 'us-west-004' },
};

for (const [name, config] of Object.entries(SERVICES)) {
  tap.test(`a direct request to ${name} is the SDK's own, signature included`, async () => {
    const { client, seen } = await offlineClient(config);
    await client.send(new PutObjectCommand({ Bucket: 'bucket', Key: 'k', Body: bytes }));
    for (const Command of [GetObjectCommand, HeadObjectCommand, DeleteObjectCommand]) {
      await client.send(new Command({ Bucket: 'bucket', Key: 'k' }));
    }
    const { now } = Date;
    onScopeEnd(() => void Object.assign(Date, { now }));
    const frozen = now();
    Date.now = () => frozen;
    const property = fc.asyncProperty(commands, async ([Command, input]) => {
      const before = seen.bySdk;
      await client.send(new Command({ Bucket: 'bucket', ...input }));
      expect(seen.bySdk).toBe(before);
      const direct = seen.requests.at(-1);
      const command = new Command({ Bucket: 'bucket', ...input });
      const withSameId = (next) => (args) => {
        args.request.headers['amz-sdk-invocation-id'] = direct.headers['amz-sdk-invocation-id'];
        return next(args);
      };
      command.middlewareStack.addRelativeTo(withSameId, { relation: 'after', toMiddleware: 'retryMiddleware' });
      await S3Client.prototype.send.call(client, command, {});
      // The user agent lists the SDK's features, which its caches vary. It is not signed.
      const wire = ({ method, protocol, hostname, port, path, query, headers, body }) => ({
        ...{ method, protocol, hostname, port, path, query: { ...query }, body },
        headers: { ...headers, 'user-agent': headers['user-agent'].replace(/ m\/.*/, '') },
      });
      expect(wire(direct)).toEqual(wire(seen.requests.at(-1)));
    });
    await fc.assert(property, { seed: 7, numRuns: 80 });
  });
}

tap.test('a request that only the SDK can make stays with it', async () => {
  const { client, seen } = await offlineClient({ region: 'eu-west-1' });
  const send = (more) => client.send(new PutObjectCommand({ Bucket: 'bucket', Key: 'k', Body: bytes, ...more }));
  for (const more of [{}, { Expires: new Date(0) }, { Bucket: 'other' }, { Body: Buffer.alloc(2 << 20) }])
    await send(more);
  expect(seen.bySdk).toBe(4);

  const traced = await offlineClient({ region: 'eu-west-1' });
  Object.assign(process.env, { AWS_LAMBDA_FUNCTION_NAME: 'f', _X_AMZN_TRACE_ID: 'trace' });
  for (const Key of ['a', 'b']) await traced.client.send(new HeadObjectCommand({ Bucket: 'bucket', Key }));
  expect(traced.seen.requests.map(({ headers }) => headers['X-Amzn-Trace-Id'])).toEqual(['trace', 'trace']);
});

tap.test('a direct request follows a bucket to another region', async () => {
  let home = 'eu-west-1';
  const { client, seen } = await offlineClient({ region: home }, ({ hostname }) =>
    hostname.includes(home) ? {} : { status: 301, headers: { 'x-amz-bucket-region': home } },
  );
  const head = () => client.send(new HeadObjectCommand({ Bucket: 'bucket', Key: 'k' }), {});
  await head();
  home = 'eu-west-2';
  await head();
  await head();
  const regions = seen.requests.map(({ headers }) => /eu-west-(\d)/.exec(headers.authorization)[1]);
  expect(regions.join('')).toBe('1122');
});

const LAST_MODIFIED = 'Mon, 02 Mar 2026 09:14:00 GMT';
const described = {
  ...{ etag: 'W/"e"', 'last-modified': LAST_MODIFIED, 'content-type': 'a/b', 'content-encoding': 'gzip' },
  ...{ 'content-language': 'de', 'content-disposition': 'inline', 'cache-control': 'no-store' },
  ...{ 'x-amz-meta-a': '=?UTF-8?B?w6Q=?=', 'x-amz-meta-empty': '', 'x-amz-meta-raw': 'ä', expires: LAST_MODIFIED },
  ...{ 'x-amz-storage-class': 'STANDARD_IA', 'x-amz-version-id': 'v', 'accept-ranges': 'bytes' },
  'x-amz-expiration': `expiry-date="${LAST_MODIFIED}", rule-id="r"`,
};
const refusal = (status, code) => ({ status, body: errorXml(code) });
const SCRIPTS = {
  'a described object': [{ headers: described, body: '' }],
  ...Object.fromEntries(
    ['x-amz-server-side-encryption', 'x-amz-server-side-encryption-customer-algorithm'].map((name) => [
      `an answer with ${name}`,
      [{ headers: { etag: `"${'0'.repeat(32)}"`, [name]: 'aws:kms' } }],
    ]),
  ),
  'a date in an old form': [{ headers: { etag: '"e"', 'last-modified': 'Monday, 02-Mar-26 09:14:00 GMT' } }],
  'a date that is none': [{ headers: { etag: '"e"', 'last-modified': 'Invalid Date' } }],
  'no etag': [{}],
  'an error inside a 200': [refusal(200, 'InternalError')],
  'a missing key': [refusal(404, 'NoSuchKey')],
  'a refusal': [refusal(403, 'AccessDenied')],
  'failures without end': Array(5).fill(refusal(500, 'InternalError')),
  'a lost answer, then a failed condition': [refusal(500, 'InternalError'), refusal(412, 'PreconditionFailed')],
  'a conflict, twice': Array(2).fill(refusal(409, 'ConditionalRequestConflict')),
  'a dropped connection': ['drop'],
  'a broken body': [{ headers: { etag: '"e"', 'content-length': 9 }, body: 'abc', cut: true }],
};
const CALLS = {
  put: (store) => store.put('k', 'x'),
  'conditional put': (store) => store.put('k', 'x', { ifNoneMatch: '*' }),
  head: (store) => store.head('k').then((info) => [info, { ...info.native, $metadata: undefined }]),
  get: (store) => store.get('k').then(async (object) => [object.info, await object.text()]),
  delete: (store) => store.delete('k'),
};

/** What the caller, the service and an observer each see of one call. */
async function play(script, call, isWarm) {
  let answers = [];
  const { store, requests, server, endpoint } = await scriptedS3(
    ({ method }) => {
      const answer = answers.shift() ?? (method === 'DELETE' ? { status: 204 } : OK);
      return answer === 'drop' ? server.closeAllConnections() : answer;
    },
    { maxAttempts: 2 },
  );
  if (isWarm) await call(store);
  requests.length = 0;
  answers = [...script];
  const observed = [];
  const stop = observeS3Requests(({ endpoint: at, ...request }) => at === endpoint && observed.push(request));
  const outcome = await call(store).catch(({ code, message }) => ({ code, message: message.replace(endpoint, '') }));
  stop();
  return { outcome, observed, attempts: requests.map(({ method, headers }) => [method, headers['amz-sdk-request']]) };
}

for (const [name, script] of Object.entries(SCRIPTS)) {
  tap.test(`${name} ends alike, whoever sent the first attempt`, async () => {
    const playAll = (isWarm) =>
      Promise.all(Object.entries(CALLS).map(async ([call, run]) => ({ call, ...(await play(script, run, isWarm)) })));
    const [direct, sdk] = await Promise.all([playAll(true), playAll(false)]);
    expect(direct).toEqual(sdk);
  });
}

tap.test('direct requests survive a jump of the clock, however many are under way', async () => {
  let ahead = 0;
  const { store } = await scriptedS3(
    ({ headers }) => {
      const signedAt = Date.parse(headers['x-amz-date'].replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:'));
      const date = new Date(Date.now() + ahead);
      const answer = date - signedAt > 900_000 ? refusal(403, 'RequestTimeTooSkewed') : OK;
      return { ...answer, headers: { ...answer.headers, date: date.toUTCString() } };
    },
    { maxAttempts: 2 },
  );
  await store.put('k', 'x');
  ahead = 3_600_000;
  const results = await Promise.all(Array.from({ length: 8 }, () => store.put('k', 'x')));
  expect(results.map(({ etag }) => etag).join('')).toBe('eeeeeeee');
});

tap.test('direct requests share one connection, and a signal ends one', async () => {
  const stop = new AbortController();
  const { store, server } = await scriptedS3(({ path }) => {
    if (!path.endsWith('slow')) return OK;
    stop.abort();
    return new Promise(() => {});
  });
  let connections = 0;
  server.on('connection', () => connections++);
  for (const call of [CALLS.put, CALLS.head, CALLS.get]) for (let turn = 0; turn < 3; turn++) await call(store);
  expect(connections).toBe(1);
  expect(await store.put('slow', 'x', { signal: stop.signal }).catch(({ code }) => code)).toBe('Aborted');
});

tap.test('direct requests take up refreshed credentials', async () => {
  const { client, seen } = await offlineClient({ region: 'eu-west-1' });
  const head = () => client.send(new HeadObjectCommand({ Bucket: 'bucket', Key: 'k' }));
  await head();
  client.config.credentials = async () => ({ accessKeyId: 'newer', secretAccessKey: 'other' });
  await head();
  const { authorization, 'x-amz-security-token': token } = seen.requests[1].headers;
  expect([seen.bySdk, /Credential=(\w+)/.exec(authorization)[1], token]).toEqual([1, 'newer', undefined]);
});

tap.test("the signer gives the signature of AWS's worked example of a GET", async () => {
  const headers = { host: 'examplebucket.s3.amazonaws.com', range: 'bytes=0-9' };
  const keys = { accessKeyId: 'id', secretAccessKey: 'wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY' };
  signRequest({ method: 'GET', path: '/test.txt', query: {}, headers }, keys, 'us-east-1', '20130524T000000Z');
  expect(headers.authorization).toEndWith('Signature=f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41');
});

export default tap.start();

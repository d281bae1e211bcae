import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openStore } from '../../ts/storage/index.js';
import { PRESET_NAMES } from '../../ts/storage/providers/s3/index.js';
import { PRESETS } from '../../ts/storage/providers/s3/presets.js';
import { splitParts } from '../../ts/storage/providers/s3/split-parts.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { codeOf, failureOf } from './outcomes.js';
import { onTheWire, operationOf } from './presets-wire.js';

const PART = 5 * 1024 * 1024;
const HUGE = 5 * 1024 ** 3 + 1;
const md5 = (body) => createHash('md5').update(body).digest('base64');
const signerOf = ({ headers }) => /Credential=([^/]+)\/\d+\/([^/]+)\/s3\//.exec(headers.authorization).slice(1);

/** The settings, and then the host, the path of the key `k` and the region that they must lead to. */
const SERVICES = {
  'aws-s3': [{ region: 'eu-west-1' }, 'bucket.s3.eu-west-1.amazonaws.com', '/k', 'eu-west-1'],
  'cf-r2': [{ accountId: 'abc123' }, 'abc123.r2.cloudflarestorage.com', '/bucket/k', 'auto'],
  'do-spaces': [{ region: 'fra1' }, 'bucket.fra1.digitaloceanspaces.com', '/k', 'fra1'],
  'backblaze-b2': [{ region: 'us-west-004' }, 's3.us-west-004.backblazeb2.com', '/bucket/k', 'us-west-004'],
  wasabi: [{ region: 'eu-central-2' }, 's3.eu-central-2.wasabisys.com', '/bucket/k', 'eu-central-2'],
  minio: [{ endpoint: 'minio.test:9000' }, 'minio.test:9000', '/bucket/k', 'us-east-1'],
  ceph: [{ endpoint: 'https://ceph.test/' }, 'ceph.test', '/bucket/k', 'us-east-1'],
  gcs: [{}, 'storage.googleapis.com', '/bucket/k', 'auto'],
};
const open = (preset, config = {}, answers = {}) => onTheWire({ preset, ...SERVICES[preset][0], ...config }, answers);

async function presetsWhere(check) {
  const names = [];
  for (const name of PRESET_NAMES) if (await check(name)) names.push(name);
  return names;
}

for (const preset of PRESET_NAMES) {
  tap.test(`${preset} sends plain requests to its host, signed for its region`, async () => {
    const [, host, path, region] = SERVICES[preset];
    const { store, requests, sent } = await open(preset, { partSize: PART });
    await store.put('k', new Blob(['hello']).stream());
    await store.put('k', new Uint8Array(PART + 1));
    await (await store.get('k')).bytes();
    await store.copy('k', 'other');
    await store.list();
    await store.deleteMany(['k']);
    const removal = preset === 'do-spaces' ? 'DELETE' : 'batch';
    expect(requests.map(operationOf).join(' ')).toEqual(`PUT create part part complete GET HEAD copy list ${removal}`);
    expect(requests[0].path).toEqual(path);
    for (const request of requests) {
      const { headers, body } = request;
      expect([headers.host, signerOf(request)[1]]).toEqual([host, region]);
      expect(JSON.stringify(headers)).not.toMatch(/checksum|trailer|chunked/);
      const hasSignedMd5 = /SignedHeaders=[^,]*content-md5/.test(headers.authorization);
      const sha256 =
        hasSignedMd5 && request.query.has('partNumber')
          ? 'UNSIGNED-PAYLOAD'
          : createHash('sha256').update(body).digest('hex');
      expect(headers['x-amz-content-sha256']).toEqual(sha256);
      expect(request.query.has('x-id') && preset === 'gcs').toBeFalse();
    }
    for (const { headers, body } of sent('batch')) expect(headers['content-md5']).toEqual(md5(body));
    for (const { headers, body } of [...sent('PUT'), ...sent('part')]) {
      expect(headers['content-md5']).toEqual(['aws-s3', 'gcs'].includes(preset) ? md5(body) : undefined);
    }
    expect(sent('part').some(({ headers }) => headers.expect)).toEqual(preset !== 'cf-r2');
    expect(sent('list')[0].query.has('encoding-type')).toEqual(preset !== 'do-spaces');
    const url = new URL(await store.presign('k', { method: 'PUT' }));
    expect([url.host, url.pathname, url.searchParams.get('X-Amz-SignedHeaders')]).toEqual([host, path, 'host']);
    expect(url.searchParams.has('x-id')).toEqual(preset !== 'gcs');
  });
}

tap.test('a conditional write is refused without a request where the service is not known to honour it', async () => {
  const refusing = await presetsWhere(async (preset) => {
    const { store, requests } = await open(preset);
    const outcome = await store.put('k', '', { ifMatch: 'e' }).catch((error) => error.code);
    expect(requests.map(({ headers }) => headers['if-match'])).toEqual(outcome === 'Unsupported' ? [] : ['"e"']);
    return outcome === 'Unsupported';
  });
  expect(refusing).toEqual(['do-spaces', 'backblaze-b2', 'wasabi', 'ceph', 'gcs']);
});

tap.test('with conditional writes turned on, Ceph gets a bare etag and no conditional multipart upload', async () => {
  const { store, requests } = await open('ceph', { partSize: PART, capabilities: { conditionalWrites: true } });
  await store.put('k', '', { ifMatch: 'e' });
  expect(await codeOf(store.put('k', new Uint8Array(PART + 1), { ifNoneMatch: '*' }))).toEqual('Unsupported');
  expect(requests.map(({ headers }) => headers['if-match'])).toEqual(['e']);
});

tap.test("Ceph's answer to a multipart upload, whose etag is empty, is a success", async () => {
  const result = '<Bucket>bucket</Bucket><Key>k</Key><ETag></ETag>';
  const answers = {
    part: ({ body }) => ({ headers: { etag: `"${createHash('md5').update(body).digest('hex')}"` } }),
    complete: () => ({ body: `<CompleteMultipartUploadResult>${result}</CompleteMultipartUploadResult>` }),
  };
  const { store } = await open('ceph', { partSize: PART }, answers);
  // What Ceph 16.2.15 lists for these bytes.
  expect((await store.put('k', new Uint8Array(6 * 1024 * 1024))).etag).toEqual('b7992ce8540773fdfcab72bd0e8c4c64-2');
});

tap.test('a read with ifMatch * succeeds on Ceph, which would take the star for an etag', async () => {
  const answer = ({ headers }) => ({ status: headers['if-match'] ? 412 : 200, headers: { etag: '"e"' }, body: 'x' });
  const { store } = await open('ceph', {}, { GET: answer, HEAD: answer });
  expect(await (await store.get('k', { ifMatch: '*' })).text()).toEqual('x');
  expect((await store.head('k', { ifMatch: '*' })).size).toEqual(1);
  expect(await codeOf(store.get('k', { ifNoneMatch: '*' }))).toEqual('NotModified');
});

tap.test('Ceph is never sent a metadata name that it would change', async () => {
  const { store, requests } = await open('ceph');
  const attributes = { metadata: { snake_case: '1' } };
  expect(await codeOf(store.put('k', '', attributes))).toEqual('Unsupported');
  expect([await codeOf(store.copy('a', 'b', { replace: attributes })), requests]).toEqual(['Unsupported', []]);
});

tap.test("a preset's name is also a provider and a URL scheme", async () => {
  const { store, requests } = await onTheWire({ provider: 'cf-r2', accountId: 'abc' });
  await store.head('k');
  expect(requests[0].headers.host).toEqual('abc.r2.cloudflarestorage.com');
  const byUrl = await openStore('gcs://bucket/prefix');
  expect(byUrl.capabilities.conditionalWrites).toBeFalse();
  await byUrl.close();
  expect(await codeOf(openStore('gcs://bucket?preset=wasabi'))).toEqual('InvalidConfig');
});

tap.test('only a service that places buckets by region is sent a LocationConstraint', async () => {
  const naming = await presetsWhere(async (preset) => {
    const { store, requests } = await open(preset, { region: 'far-1' });
    await store.buckets.create('another');
    return String(requests[0].body).includes('<LocationConstraint>far-1<');
  });
  expect(naming).toEqual(['aws-s3', 'cf-r2', 'backblaze-b2', 'wasabi', 'minio']);
});

tap.test('GCS is asked for the stored gzip bytes, in a header that is not signed', async () => {
  const { store, requests } = await open('gcs');
  await store.get('k');
  await store.head('k');
  expect(requests.map(({ headers }) => headers['accept-encoding'])).toEqual(['gzip', 'gzip']);
  for (const { headers } of requests) expect(headers.authorization).not.toMatch(/accept-encoding/);
});

tap.test('GCS copies an object of any size in one request', async () => {
  const { store, requests } = await open('gcs', {}, { HEAD: () => ({ headers: { 'content-length': HUGE } }) });
  await store.copy('a', 'b');
  expect(requests.map(operationOf)).toEqual(['HEAD', 'copy']);
});

tap.test('a copy in parts on R2 starts again when its source changed meanwhile', async () => {
  let looks = 0;
  const HEAD = () => ({ headers: { 'content-length': HUGE, etag: ++looks === 1 ? '"old"' : '"new"' } });
  const { store, requests, sent } = await open('cf-r2', {}, { HEAD });
  await store.copy('a', 'b');
  const steps = requests.map(operationOf).filter((operation) => operation !== 'copyPart');
  expect(steps.join(' ')).toEqual('HEAD create HEAD abort HEAD create HEAD complete');
  expect(sent('copyPart').map(({ headers }) => headers['x-amz-copy-source-if-match'])).toEqual(
    Array(22).fill(undefined),
  );
});

tap.test('a copy that cannot be tied to its source reports the size of what was really copied', async () => {
  const HEAD = ({ path }) => ({ headers: { etag: '"old"', 'content-length': path.endsWith('/a') ? 1 : 2 } });
  const unguarded = await presetsWhere(async (preset) => {
    const { store, sent } = await open(preset, {}, { HEAD });
    const { size } = await store.copy('a', 'b');
    expect(sent('copy')[0].headers['x-amz-copy-source-if-match']).toEqual(size === 1 ? '"old"' : undefined);
    return size === 2;
  });
  expect(unguarded).toEqual(['do-spaces', 'backblaze-b2', 'ceph']);
});

tap.test('R2 gets the conditions of a multipart upload at both of its ends', async () => {
  const { store, requests } = await open('cf-r2', { partSize: PART });
  await store.put('k', new Uint8Array(PART + 1), { ifNoneMatch: '*' });
  expect(requests.map(({ headers }) => headers['if-none-match'])).toEqual(['*', undefined, undefined, '*']);
});

tap.test('the parts of a long stream grow, but not on R2', async () => {
  const sizes = async (preset) => {
    const seen = new Set();
    const stream = new Blob([new Uint8Array(3000)]).stream();
    for await (const { bytes } of splitParts(stream, { partSize: 2, preset }, undefined)) seen.add(bytes.length);
    return [...seen];
  };
  expect([await sizes(PRESETS['aws-s3']), await sizes(PRESETS['cf-r2'])]).toEqual([[2, 4], [2]]);
});

tap.test('R2 gives the stored bytes, though it decompresses or compresses by what a request accepts', async () => {
  const packed = gzipSync('hello');
  let isCut = false;
  const answer = ({ method, path, headers: sent }) => {
    const isPacked = path.endsWith('/packed');
    if (isPacked !== /gzip/.test(sent['accept-encoding'] ?? '')) {
      const headers = { etag: 'W/"e"', ...(!isPacked && { 'content-encoding': 'gzip' }) };
      return { headers, body: isPacked ? 'hello' : packed, unsized: true };
    }
    if (!isPacked) return { headers: { etag: '"e"' }, body: 'hello' };
    const headers = { etag: '"e"', 'content-encoding': 'gzip' };
    const [, start, end] = /(\d+)-(\d+)/.exec(sent.range ?? '') ?? [];
    if (start) {
      const part = { ...headers, 'content-range': `bytes ${start}-${end}/${packed.length}` };
      return { status: 206, headers: part, body: packed.subarray(Number(start), Number(end) + 1) };
    }
    const whole = { ...headers, 'content-length': packed.length };
    const cut = isCut && method === 'GET';
    return { headers: whole, body: cut ? packed.subarray(0, 3) : packed, cut };
  };
  const { store, requests } = await open('cf-r2', { maxAttempts: 2 }, { GET: answer, HEAD: answer });
  const read = async (options = {}) => Buffer.from(await (await store.get('packed', options)).bytes());
  expect(await store.head('packed')).toMatchObject({ size: packed.length, contentEncoding: 'gzip', etag: 'e' });
  expect([await read(), await read({ range: { start: 1, end: 2 } })]).toEqual([packed, packed.subarray(1, 3)]);
  requests.length = 0;
  expect([(await store.head('plain')).size, await (await store.get('plain')).text()]).toEqual([5, 'hello']);
  expect(requests.length).toEqual(2);
  isCut = true;
  expect(await read()).toEqual(packed);
});

tap.test('R2 is never sent a key that it would take for another', async () => {
  const { store, requests } = await open('cf-r2');
  const [composed, decomposed] = ['\u00e9', 'e\u0301'];
  expect(await codeOf(store.put(decomposed, ''))).toEqual('InvalidKey');
  expect(await codeOf(store.move(decomposed, composed))).toEqual('InvalidKey');
  expect((await store.deleteMany([decomposed])).failed[0].error.code).toEqual('InvalidKey');
  expect(requests).toEqual([]);
});

tap.test("an endpoint wins over the preset's, and one on the vendor's host gives the region", async () => {
  for (const [config, expected] of [
    [{ preset: 'do-spaces', endpoint: 'sgp1.digitaloceanspaces.com/' }, 'bucket.sgp1.digitaloceanspaces.com/k sgp1'],
    [{ preset: 'do-spaces', endpoint: 'proxy.test', region: 'fra1' }, 'proxy.test/bucket/k fra1'],
    [{ preset: 'do-spaces', region: 'FRA1', bucket: 'a.b' }, 'fra1.digitaloceanspaces.com/a.b/k fra1'],
    [{ preset: ' CF-R2', accountId: 'abc.eu' }, 'abc.eu.r2.cloudflarestorage.com/bucket/k auto'],
    [{ preset: 'gcs', forcePathStyle: false }, 'bucket.storage.googleapis.com/k auto'],
  ]) {
    const { store, requests } = await onTheWire(config);
    await store.head('k');
    expect(`${requests[0].headers.host}${requests[0].path} ${signerOf(requests[0])[1]}`).toEqual(expected);
  }
});

tap.test('a preset that cannot make its endpoint says what it needs', async () => {
  for (const [query, message] of [
    ['preset=r2', /no preset "r2".*cf-r2/],
    ['preset=constructor', /no preset/],
    ['preset=cf-r2', /needs "accountId"/],
    ['preset=wasabi&region=', /needs "region"/],
    ['preset=minio', /needs an "endpoint"/],
    ['preset=cf-r2&accountId=https://abc.r2.cloudflarestorage.com', /whole URL goes in "endpoint"/],
    ['preset=wasabi&region=other.test/', /only that part/],
    ['accountId=abc', /no use for "accountId"/],
  ]) {
    const failure = await failureOf(openStore(`s3://bucket?${query}`));
    expect(failure.code).toEqual('InvalidConfig');
    expect(failure.message).toMatch(message);
  }
});

tap.test("without keys a preset uses the SDK's chain, but not AWS's region or endpoint", async () => {
  const file = join(String(await fixtures.tempDir()), 'credentials');
  const profile = (name) => `[${name}]\r\naws_access_key_id = ${name}-id\r\naws_secret_access_key = secret\r\n`;
  await writeFile(file, profile('default') + profile('work'));
  for (const [env, id] of [
    [{ AWS_SHARED_CREDENTIALS_FILE: file }, 'default-id'],
    [{ AWS_SHARED_CREDENTIALS_FILE: file, AWS_PROFILE: 'work' }, 'work-id'],
    [{ AWS_SHARED_CREDENTIALS_FILE: file, AWS_ACCESS_KEY_ID: 'env-id', AWS_SECRET_ACCESS_KEY: 's' }, 'env-id'],
  ]) {
    const { requests } = await open('gcs');
    Object.assign(process.env, env, { AWS_REGION: 'eu-west-1', AWS_ENDPOINT_URL: 'https://elsewhere.test' });
    const store = await openStore('s3://bucket?preset=gcs');
    await store.head('k').finally(() => store.close());
    expect([requests[0].headers.host, ...signerOf(requests[0])]).toEqual(['storage.googleapis.com', id, 'auto']);
  }
});

tap.test("an endpoint on a vendor's host has that vendor's capabilities without naming its preset", async () => {
  for (const [endpoint, preset] of [
    ['fra1.digitaloceanspaces.com', 'do-spaces'],
    ['https://abc.r2.cloudflarestorage.com/', 'cf-r2'],
    ['abc.eu.r2.cloudflarestorage.com', 'cf-r2'],
    ['s3.wasabisys.com', 'wasabi'],
    ['storage.googleapis.com', 'gcs'],
    ['storage.googleapis.com.test', 'aws-s3'],
  ]) {
    for (const named of [undefined, 'auto']) {
      const { store } = await onTheWire({ endpoint, preset: named });
      expect([endpoint, store.capabilities]).toEqual([endpoint, PRESETS[preset].capabilities]);
    }
  }
});

export default tap.start();

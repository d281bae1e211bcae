import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { openStore } from '../../ts/storage/index.js';
import { observeS3Requests, PRESET_NAMES } from '../../ts/storage/providers/s3/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';
import { codeOf, failureOf, keysOf, patterned, textOf } from './outcomes.js';
import { errorXml, scriptedS3 } from './scripted-s3.js';

const PART = 5 * 1024 * 1024;
const lostAnswer = (operation) => ({ operation, times: 1, reset: 'after' });

async function start(config = {}) {
  isolateAws();
  const s3 = await fixtures.s3Server();
  const credentials = { accessKeyId: s3.env.AWS_ACCESS_KEY_ID, secretAccessKey: s3.env.AWS_SECRET_ACCESS_KEY };
  const settings = { bucket: s3.bucket, endpoint: s3.url, credentials, partSize: PART };
  const store = await openStore({ provider: 's3', ...settings, ...config });
  onScopeEnd(() => store.close());
  const uploads = async () => (await s3.client.send(new ListMultipartUploadsCommand({ Bucket: s3.bucket }))).Uploads;
  return { store, uploads, faults: s3.faults, requests: s3.requests };
}

tap.test("every preset's requests pass a server that checks signatures and digests", async () => {
  for (const preset of PRESET_NAMES) {
    const { store } = await start({ preset });
    await store.put('a é+', 'hello');
    await store.put('empty', '');
    await store.move('a é+', 'b é+');
    expect(await (await fetch(await store.presign('b é+'))).text()).toEqual('hello');
    expect((await fetch(await store.presign('c', { method: 'PUT' }), { method: 'PUT', body: 'c' })).status).toEqual(
      200,
    );
    expect(await textOf(store, 'c')).toEqual('c');
    expect((await store.deleteMany(await keysOf(store))).deleted).toEqual(['b é+', 'c', 'empty']);
    expect(await keysOf(store)).toEqual([]);
  }
});

tap.test('a conditional write whose answer is lost never says that it did not happen', async () => {
  const { store, faults } = await start();
  faults.add(lostAnswer('PutObject'));
  const { code, message } = await failureOf(store.put('k', 'one', { ifNoneMatch: '*' }));
  expect([code, /may have happened/.test(message), await textOf(store, 'k')]).toEqual(['Unavailable', true, 'one']);
  faults.add(lostAnswer('PutObject'));
  expect(await codeOf(store.put('k', 'two', { ifMatch: (await store.head('k')).etag }))).toEqual('Unavailable');
  expect(await textOf(store, 'k')).toEqual('two');
});

tap.test('a conditional write that did not reach the object is retried, and gets its verdict', async () => {
  const { store, faults } = await start();
  faults.add({ operation: 'PutObject', times: 1, reset: 'before' });
  await store.put('k', 'one', { ifNoneMatch: '*' });
  faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  expect(await codeOf(store.put('k', 'two', { ifNoneMatch: '*' }))).toEqual('PreconditionFailed');
});

tap.test('a move survives lost answers, and a conditional one in doubt keeps its source', async () => {
  const { store, faults } = await start();
  await store.put('a', 'moved');
  const rules = [faults.add(lostAnswer('CopyObject')), faults.add(lostAnswer('DeleteObject'))];
  await store.move('a', 'b');
  expect([await keysOf(store), rules.map(({ fired }) => fired)]).toEqual([['b'], [1, 1]]);
  faults.add(lostAnswer('PutObject'));
  expect(await codeOf(store.move('b', 'c', { ifNoneMatch: '*' }))).toEqual('Unavailable');
  expect([await textOf(store, 'b'), await textOf(store, 'c')]).toEqual(['moved', 'moved']);
});

tap.test('a multipart upload survives a throttled part, an error inside a 200 and a lost answer', async () => {
  const { store, faults, uploads } = await start();
  const bytes = patterned(PART + 9);
  faults.add({ operation: 'UploadPart', times: 1, error: 'SlowDown' });
  faults.add({ operation: 'CompleteMultipartUpload', times: 1, errorIn200: 'InternalError' });
  const last = faults.add(lostAnswer('CompleteMultipartUpload'));
  const { etag } = await store.put('k', bytes);
  const stored = await store.get('k');
  expect([last.fired, stored.etag, Buffer.compare(await stored.bytes(), bytes)]).toEqual([1, etag, 0]);
  expect(await uploads()).toBeUndefined();
});

tap.test('a completed upload that the service has forgotten is recognised by its etag, and only by that', async () => {
  const { store, faults } = await start();
  for (const [reset, byte, outcome] of [
    ['after', 1, 'stored'],
    ['before', 2, 'Unavailable'],
  ]) {
    faults.add({ operation: 'CompleteMultipartUpload', times: 1, reset });
    faults.add({ operation: 'CompleteMultipartUpload', times: 1, error: 'NoSuchUpload' });
    const put = store.put('k', new Uint8Array(PART + 1).fill(byte));
    expect(await put.then(() => 'stored').catch((error) => error.code)).toEqual(outcome);
  }
});

tap.test('a stream that fails halfway leaves the old object and no upload', async () => {
  const { store, uploads } = await start();
  await store.put('k', 'old');
  async function* source() {
    yield new Uint8Array(PART + 1);
    throw new Error('broken');
  }
  expect(await codeOf(store.put('k', source()))).toEqual('SourceFailed');
  expect([await textOf(store, 'k'), await uploads()]).toEqual(['old', undefined]);
});

tap.test('making or removing a bucket survives a lost answer', async () => {
  const { store, faults } = await start({ region: 'eu-west-1' });
  const rules = [faults.add(lostAnswer('CreateBucket')), faults.add(lostAnswer('DeleteBucket'))];
  await store.buckets.create('another');
  await store.buckets.remove('another');
  expect(rules.map(({ fired }) => fired)).toEqual([1, 1]);
  expect(await codeOf(store.buckets.remove('another'))).toEqual('NoSuchBucket');
});

tap.test('a download that is cut goes on where it broke off, small, large or a range', async () => {
  const { store, faults } = await start();
  for (const [size, range] of [[100], [900_000], [900_000, { start: 7, end: 800_000 }]]) {
    const bytes = patterned(size);
    await store.put('k', bytes);
    const cut = faults.add({ operation: 'GetObject', times: 2, truncate: true });
    const received = await (await store.get('k', { range })).bytes();
    expect([cut.fired, Buffer.compare(received, range ? bytes.subarray(7, 800_001) : bytes)]).toEqual([2, 0]);
  }
});

tap.test('a download that keeps being cut, or whose object changed, is Incomplete', async () => {
  const { store, faults } = await start();
  await store.put('k', patterned(900_000));
  const cut = faults.add({ operation: 'GetObject', truncate: true });
  expect([await codeOf(textOf(store, 'k')), cut.fired]).toEqual(['Incomplete', 3]);
  const download = await store.get('k');
  cut.remove();
  await store.put('k', new Uint8Array(900_000));
  expect(await codeOf(download.bytes())).toEqual('Incomplete');
});

tap.test('a signal ends a download that is asking for its rest', async () => {
  const { store, faults } = await start();
  await store.put('k', patterned(900_000));
  const controller = new AbortController();
  faults.add({ operation: 'GetObject', times: 1, truncate: true });
  const download = await store.get('k', { signal: controller.signal });
  faults.add({ operation: 'GetObject', key: () => controller.abort() ?? true, latency: Number.POSITIVE_INFINITY });
  expect(await codeOf(download.bytes())).toEqual('Aborted');
});

tap.test('an observer sees every attempt, with the bytes that the server counted', async () => {
  const { store, faults, requests } = await start();
  const seen = [];
  const stop = observeS3Requests((request) => seen.push(request));
  faults.add({ operation: 'PutObject', times: 1, error: 'SlowDown' });
  await store.put('k', 'hello');
  await store.head('k');
  await textOf(store, 'k');
  await store.copy('k', 'other');
  await store.list();
  stop();
  const logged = requests
    .list()
    .map(({ operation, status, bytesIn, bytesOut }) => [operation, status, bytesIn, bytesOut]);
  await store.head('k');
  expect(
    seen.map(({ operation, status, bytesSent, bytesReceived }) => [operation, status, bytesSent, bytesReceived]),
  ).toEqual(logged);
  expect(seen.length).toEqual(7);
});

tap.test(
  'where a conditional delete is refused, a move still deletes the source that it copied, and no other',
  async () => {
    for (const [later, deletes] of [
      ['e', 1],
      ['newer', 0],
    ] as const) {
      let etag = 'e';
      const { store, requests } = await scriptedS3(({ method, headers }) => {
        if (method === 'HEAD') return { headers: { etag: `"${etag}"` } };
        if (method === 'DELETE')
          return headers['if-match'] ? { status: 501, body: errorXml('NotImplemented') } : { status: 204 };
        etag = later;
        return { body: '<CopyObjectResult><ETag>"e"</ETag></CopyObjectResult>' };
      });
      await store.move('a', 'b');
      expect(requests.filter(({ method, headers }) => method === 'DELETE' && !headers['if-match'])).toHaveLength(
        deletes,
      );
    }
  },
);

tap.test('a refusal that is not about the credentials does not blame them', async () => {
  for (const [status, name, code, advice] of [
    [403, 'InvalidObjectState', 'AccessDenied', /Restore it at the service first\.$/],
    [403, 'RequestTimeTooSkewed', 'AccessDenied', /clock\.$/],
    [400, 'IllegalLocationConstraintException', 'InvalidConfig', /Check the region/],
  ]) {
    const { store } = await scriptedS3(() => ({ status, body: errorXml(name) }));
    expect(await failureOf(store.get('k'))).toMatchObject({ code, message: expect.stringMatching(advice) });
  }
});

export default tap.start();

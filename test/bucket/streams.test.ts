import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as turn } from 'node:timers/promises';
import { lastValueFrom, ReplaySubject, toArray } from 'rxjs';
import { SmartBucket } from '../../ts/bucket/index.js';
import { ObjectStore } from '../../ts/storage/index.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { failureOf } from './failure-of.js';
import { onEveryStore, openBucket } from './on-every-store.js';

const MIB = 1024 * 1024;
const LARGE = randomBytes(9 * MIB);
const TYPES = ['nodestream', 'webstream'];

/** A stream of each type that takes its chunks from `next`. `ended` tells that its reader gave it up or finished. */
function source(type, next) {
  let end = () => {};
  const ended = new Promise((resolve) => {
    end = resolve;
  });
  const stream =
    type === 'webstream'
      ? new ReadableStream({ pull: async (controller) => controller.enqueue(await next()), cancel: end })
      : new Readable({
          read() {
            next().then(
              (chunk) => this.push(chunk),
              (error) => this.destroy(error),
            );
          },
        }).on('close', end);
  return { stream, ended };
}

/** A bucket whose one object never ends. It counts the chunks taken, and stalls after `stallAfter`. */
async function endlessBucket(stallAfter = Number.POSITIVE_INFINITY) {
  const state = { taken: 0 };
  let release = () => {};
  state.released = new Promise((resolve) => {
    release = resolve;
  });
  async function* body() {
    while (state.taken++ < stallAfter) yield await turn(new Uint8Array(MIB / 16));
    await state.released;
  }
  const unused = async () => {};
  const get = async (key) => ({ info: { key, size: 2 ** 40, metadata: {} }, body: body(), release });
  const store = new ObjectStore({
    capabilities: {},
    get,
    put: unused,
    head: unused,
    delete: unused,
    list: unused,
    close: unused,
  });
  return { state, bucket: await new SmartBucket(store).getBucketByName('default') };
}

onEveryStore('either kind of stream goes up and comes down as the other', async ({ bucket }) => {
  const nativeMetadata = { 'Content-Type': 'text/csv', origin: 'sensor' };
  await bucket.fastPutStream({ path: 'node', readableStream: Readable.from([LARGE]), nativeMetadata });
  await bucket.fastPutStream({
    path: 'web',
    readableStream: await bucket.fastGetStream({ path: 'node' }, 'webstream'),
  });
  expect((await buffer(await bucket.fastGetStream({ path: 'web' }, 'nodestream'))).equals(LARGE)).toBeTrue();
  expect((await bucket.fastStat({ path: 'node' })).Metadata).toEqual({ 'content-type': 'text/csv', origin: 'sensor' });
  await bucket.fastPutStream({ path: 'empty', readableStream: Readable.from([]) });
  for (const type of TYPES) expect(await buffer(await bucket.fastGetStream({ path: 'empty' }, type))).toHaveLength(0);
});

onEveryStore('the replay subject gives every subscriber all of the object', async ({ bucket }) => {
  const contents = LARGE.subarray(0, MIB);
  await bucket.fastPut({ path: 'a', contents });
  const subject = await bucket.fastGetReplaySubject({ path: 'a' });
  expect(subject).toBeInstanceOf(ReplaySubject);
  for (const _subscriber of ['early', 'late']) {
    const chunks = await lastValueFrom(subject.pipe(toArray()));
    expect(chunks.every(Buffer.isBuffer) && Buffer.concat(chunks).equals(contents)).toBeTrue();
  }
});

onEveryStore('a source that fails leaves the old object, and its error is the cause', async ({ bucket }) => {
  await bucket.fastPut({ path: 'a', contents: 'old' });
  const broken = new Error('the tape snapped');
  for (const type of TYPES) {
    let chunks = 0;
    const { stream } = source(type, async () => (chunks++ < 3 ? LARGE.subarray(0, 100) : Promise.reject(broken)));
    const error = await failureOf(bucket.fastPutStream({ path: 'a', readableStream: stream, overwrite: true }));
    expect([error.code, error.cause]).toEqual(['SourceFailed', broken]);
  }
  const missing = createReadStream(`${await fixtures.tempDir()}/none`);
  expect(
    (await failureOf(bucket.fastPutStream({ path: 'a', readableStream: missing, overwrite: true }))).cause.code,
  ).toEqual('ENOENT');
  for (const used of [Readable.from(['spent']), new Blob(['spent']).stream()]) {
    await buffer(used);
    expect(
      (await failureOf(bucket.fastPutStream({ path: 'a', readableStream: used, overwrite: true }))).message,
    ).toInclude('already');
  }
  expect(String(await bucket.fastGet({ path: 'a' }))).toEqual('old');
});

onEveryStore('an endless upload to a taken path is refused, and its source is ended', async ({ bucket }) => {
  await bucket.fastPut({ path: 'a', contents: 'old' });
  for (const type of TYPES) {
    const { stream, ended } = source(type, async () => LARGE.subarray(0, MIB));
    expect((await failureOf(bucket.fastPutStream({ path: 'a', readableStream: stream }))).message).toStartWith(
      'Object already exists',
    );
    await ended;
  }
});

onEveryStore('a signal ends an upload whose source has stalled', async ({ bucket }) => {
  for (const type of TYPES) {
    const abort = new AbortController();
    let chunks = 0;
    const { stream, ended } = source(type, async () =>
      chunks++ < 4 ? LARGE.subarray(0, MIB / 8) : new Promise(() => abort.abort()),
    );
    expect(
      (await failureOf(bucket.fastPutStream({ path: 'a', readableStream: stream, signal: abort.signal }))).code,
    ).toEqual('Aborted');
    await ended;
  }
  expect(await bucket.listAllObjectsArray()).toEqual([]);
});

onEveryStore('of three uploads that are all several parts in, exactly one wins', async ({ bucket }) => {
  let arrivals = 0;
  let open = () => {};
  const gate = new Promise((resolve) => {
    open = resolve;
  });
  async function* body(n) {
    yield Buffer.alloc(9 * 1024 * 1024, n);
    yield Buffer.alloc(1, n);
    if (++arrivals === 3) open();
    await gate;
  }
  const upload = (n) =>
    bucket.fastPutStream({ path: 'big', readableStream: Readable.from(body(n), { highWaterMark: 0 }) });
  const outcomes = (await Promise.allSettled([0, 1, 2].map(upload))).map(({ reason }) => reason?.code ?? 'won');
  expect(outcomes.toSorted()).toEqual(['PreconditionFailed', 'PreconditionFailed', 'won']);
  expect((await bucket.fastGet({ path: 'big' })).at(-1)).toEqual(outcomes.indexOf('won'));
});

onEveryStore('a file is uploaded from disk, and piped back to disk and into an HTTP response', async ({ bucket }) => {
  const [original, copy] = await fixtures.tempDir().then((folder) => ['in', 'out'].map((name) => `${folder}/${name}`));
  const contents = LARGE.subarray(0, MIB / 4);
  writeFileSync(original, contents);
  await bucket.fastPutStream({ path: 'clips/a.bin', readableStream: createReadStream(original) });
  const download = () => bucket.fastGetStream({ path: 'clips/a.bin' }, 'nodestream');
  await once((await download()).pipe(createWriteStream(copy)), 'close');
  const server = createServer(async (_, response) => (await download()).pipe(response)).listen(0, '127.0.0.1');
  onScopeEnd(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const served = await (await fetch(`http://127.0.0.1:${server.address().port}`)).arrayBuffer();
  expect([contents.equals(readFileSync(copy)), contents.equals(Buffer.from(served))]).toEqual([true, true]);
});

tap.test('an upload reads no further ahead than the parts under way', async () => {
  const { bucket, s3 } = await openBucket('s3');
  const abort = new AbortController();
  const held = s3.faults.add({ operation: 'UploadPart', latency: Number.POSITIVE_INFINITY });
  let taken = 0;
  const { stream } = source('nodestream', async () => LARGE.subarray(0, ++taken > 100 ? 0 : MIB));
  const upload = failureOf(bucket.fastPutStream({ path: 'a', readableStream: stream, signal: abort.signal }));
  while (held.fired < 4) await turn();
  expect(taken).toBeLessThan(50);
  abort.abort();
  expect((await upload).code).toEqual('Aborted');
  expect(s3.requests.count('AbortMultipartUpload')).toEqual(1);
});

for (const type of TYPES) {
  const giveUp = (stream, reader) => (type === 'webstream' ? (reader ?? stream).cancel() : stream.destroy());

  tap.test(`a ${type} takes only what is read, and giving it up frees the download`, async () => {
    for (const stallAfter of [Number.POSITIVE_INFINITY, 1]) {
      const { bucket, state } = await endlessBucket(stallAfter);
      const stream = await bucket.fastGetStream({ path: 'a' }, type);
      const reader = stream.getReader?.();
      await (reader ? reader.read() : once(stream, 'readable'));
      reader ? reader.read() : stream.read();
      for (let turns = 0; turns < 50; turns++) await turn();
      expect(state.taken).toBeLessThan(5);
      await giveUp(stream, reader);
      await state.released;
    }
  });

  tap.test(`a ${type} that was never read frees the download too`, async () => {
    const { bucket, state } = await endlessBucket();
    await giveUp(await bucket.fastGetStream({ path: 'a' }, type));
    await state.released;
    expect(state.taken).toEqual(0);
  });
}

tap.test('unsubscribing the replay subject itself ends the download', async () => {
  const { bucket, state } = await endlessBucket();
  (await bucket.fastGetReplaySubject({ path: 'a' })).unsubscribe();
  await state.released;
  expect(state.taken).toEqual(1);
});

tap.test('a download that breaks off is an error in every form, never a short result', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await bucket.fastPut({ path: 'a', contents: LARGE.subarray(0, MIB) });
  s3.faults.add({ operation: 'GetObject', truncate: true });
  for (const read of [
    () => bucket.fastGet({ path: 'a' }),
    ...TYPES.map((type) => async () => buffer(await bucket.fastGetStream({ path: 'a' }, type))),
    async () => lastValueFrom(await bucket.fastGetReplaySubject({ path: 'a' })),
  ]) {
    expect((await failureOf(read())).code).toEqual('Incomplete');
  }
});

onEveryStore(
  'a signal, or closing, fails a download under way',
  async ({ smartBucket, bucket }) => {
    await bucket.fastPut({ path: 'a', contents: LARGE.subarray(0, MIB) });
    const abort = new AbortController();
    const aborted = await bucket.fastGetStream({ path: 'a', signal: abort.signal }, 'webstream');
    const closed = await bucket.fastGetStream({ path: 'a' }, 'nodestream');
    abort.abort();
    await smartBucket.close();
    expect([(await failureOf(buffer(aborted))).code, (await failureOf(buffer(closed))).code]).toEqual([
      'Aborted',
      'Closed',
    ]);
  },
  ['fs', 's3'],
);

export default tap.start();

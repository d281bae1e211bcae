import fc from 'fast-check';
import { SmartFsProviderNode } from '../../ts/fs/index.js';
import { SmartStorage } from '../../ts/server/index.js';
import { openStore } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { isolateAws } from './isolate-aws.js';
import { mapFileSystem } from './map-file-system.js';
import { codeOf, failureOf, gate, keysOf, patterned, textOf } from './outcomes.js';
import { scratchFolder } from './scratch-folder.js';

const plainNode = () => Object.assign(new SmartFsProviderNode(), { lowLevel: undefined });

async function onOurServer(bucket?) {
  isolateAws();
  const credentials = { accessKeyId: 'storage-test', secretAccessKey: 'storage-test-secret' };
  const server = await SmartStorage.createAndStart({
    server: { port: 0, silent: true },
    storage: { inMemory: true },
    auth: { enabled: true, credentials: [credentials] },
  });
  onScopeEnd(() => server.stop());
  if (bucket === undefined) await server.createBucket('bucket');
  const endpoint = `127.0.0.1:${(await server.getStorageDescriptor()).port}`;
  const store = await openStore({ provider: 's3', bucket: bucket ?? 'bucket', prefix: 'p', endpoint, credentials });
  onScopeEnd(() => store.close());
  return store;
}

const stores = {
  s3: onOurServer,
  memory: (bucket?) => openStore({ provider: 'memory', bucket }),
  fs: (bucket?) => openStore({ provider: 'fs', root: scratchFolder(), bucket }),
  'fs on plain SmartFs methods': (bucket?) =>
    openStore({ provider: 'fs', root: scratchFolder(), bucket, fileSystem: plainNode() }),
  'fs on a map': (bucket?) => openStore({ provider: 'fs', root: '/data', bucket, fileSystem: mapFileSystem() }),
};

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

for (const [name, open] of Object.entries(stores)) {
  tap.test(`${name}: changing a buffer after put, or one from get, leaves the stored bytes alone`, async () => {
    const store = await open();
    const given = Buffer.from('abc');
    await store.put('k', given);
    given.fill(0);
    (await (await store.get('k')).bytes()).fill(0);
    for await (const chunk of await store.get('k')) chunk.fill(0);
    expect(await textOf(store, 'k')).toEqual('abc');
  });

  tap.test(`${name}: a source may reuse one buffer for all its chunks`, async () => {
    const store = await open();
    async function* source() {
      const chunk = Buffer.alloc(2);
      for (const letter of 'abc') yield chunk.fill(letter);
    }
    await store.put('k', source());
    expect(await textOf(store, 'k')).toEqual('aabbcc');
  });

  tap.test(`${name}: the old object stays when a source fails or is aborted halfway`, async () => {
    const store = await open();
    await store.put('k', 'old', { metadata: { v: '1' } });
    const cause = Object.assign(new Error('gone'), { code: 'ENOENT' });
    async function* failing() {
      yield 'new';
      throw cause;
    }
    const failure = await failureOf(store.put('k', failing()));
    expect([failure.code, failure.cause === cause]).toEqual(['SourceFailed', true]);
    const controller = new AbortController();
    async function* stalling() {
      yield 'new';
      setImmediate(() => controller.abort());
      await gate().opened;
    }
    expect(await codeOf(store.put('k', stalling(), { signal: controller.signal }))).toEqual('Aborted');
    expect([await textOf(store, 'k'), (await store.head('k')).metadata]).toEqual(['old', { v: '1' }]);
  });

  tap.test(`${name}: a move onto itself keeps the object, and a move elsewhere carries its metadata`, async () => {
    const store = await open();
    await store.put('a', 'x', { contentType: 'text/plain', metadata: { Owner: 'é' } });
    await store.move('a', 'a');
    await store.move('a', 'b/c');
    const { contentType, metadata } = await store.head('b/c');
    expect([await keysOf(store), contentType, metadata]).toEqual([['b/c'], 'text/plain', { owner: 'é' }]);
    await store.copy('b/c', 'b/c', { replace: { cacheControl: 'no-store' } });
    const replaced = await store.get('b/c');
    expect([replaced.metadata, replaced.cacheControl, await replaced.text()]).toEqual([{}, 'no-store', 'x']);
  });

  tap.test(`${name}: ranges of a large object are exact, and are cut to fit`, async () => {
    const store = await open();
    const bytes = patterned(1_500_000);
    await store.put('k', new Blob([bytes]));
    const cases = [
      [undefined, 0, 1_500_000],
      [{ start: 0, end: 0 }, 0, 1],
      [{ start: 300_001, end: 1_200_000 }, 300_001, 1_200_001],
      [{ start: 1_499_999, end: 9e9 }, 1_499_999, 1_500_000],
      [{ suffix: 3 }, 1_499_997, 1_500_000],
    ];
    for (const [range, from, to] of cases) {
      expect(Buffer.compare(await (await store.get('k', { range })).bytes(), bytes.subarray(from, to))).toEqual(0);
    }
    expect(await codeOf(store.get('k', { range: { start: 1_500_000 } }))).toEqual('InvalidRange');
  });

  tap.test(
    `${name}: every quick write of the same size has an etag of its own, the same in head and list`,
    async () => {
      const store = await open();
      const etags = new Set();
      for (let round = 0; round < 30; round++) {
        const { etag } = await store.put('k', String(round + 10));
        expect([(await store.head('k')).etag, (await store.list()).objects[0].etag]).toEqual([etag, etag]);
        etags.add(etag);
      }
      expect(etags.size).toEqual(30);
    },
  );

  tap.test(`${name}: of racing conditional writes exactly one wins`, async () => {
    const store = await open();
    const race = async (conditions, round) => {
      const results = await Promise.allSettled(
        Array.from({ length: 12 }, (_, i) => store.put('d/k', `${round} ${i}`, conditions)),
      );
      expect(results.filter((result) => result.reason?.code === 'PreconditionFailed').length).toEqual(11);
      expect(await textOf(store, 'd/k')).toEqual(`${round} ${results.findIndex((result) => result.value)}`);
    };
    await race({ ifNoneMatch: '*' }, 'first');
    const { etag } = await store.head('d/k');
    expect(await codeOf(store.get('d/k', { ifNoneMatch: etag }))).toEqual('NotModified');
    await race({ ifMatch: etag }, 'second');
    expect(await codeOf(store.head('d/k', { ifMatch: etag }))).toEqual('PreconditionFailed');
    expect(await codeOf(store.put('other', 'x', { ifMatch: etag }))).toEqual('PreconditionFailed');
  });

  tap.test(`${name}: a reader among writers gets bytes and metadata of one and the same write`, async () => {
    const store = await open();
    const write = (n) => store.put('k', String(n).repeat(n + 1), { metadata: { n: String(n) } });
    await write(0);
    const repeat = async (step) => {
      for (let round = 0; round < 40; round++) await step(round % 10);
    };
    const get = async () => {
      const object = await store.get('k');
      expect(await object.text()).toEqual(String(object.metadata.n).repeat(object.size));
    };
    const head = async () => {
      const { metadata, size } = await store.head('k');
      expect(metadata).toEqual({ n: String(size - 1) });
    };
    await Promise.all([repeat(write), repeat(write), repeat(get), repeat(get), repeat(head)]);
  });

  tap.test(`${name}: pages follow a plain model for any prefix, delimiter, start and limit`, async () => {
    const store = await open();
    const keys = ['a-b', 'a.b', 'a/b', 'a/c/d', 'a/c/e', 'a/c-', 'a0', 'ab/c', 'b/b-c/d', '\uff5e', '😀/a', '😀😀'];
    for (const key of keys) await store.put(key, '');
    const part = fc.tuple(fc.constantFrom(...keys), fc.nat(4)).map(([key, n]) => [...key].slice(0, n).join(''));
    const delimiters = fc.constantFrom(undefined, '/', '-', 'c/', '😀');
    const property = fc.asyncProperty(
      part,
      part,
      delimiters,
      fc.integer({ min: 1, max: 4 }),
      async (prefix, startAfter, delimiter, limit) => {
        const wanted = keys.filter((key) => key.startsWith(prefix) && byBytes(key, startAfter) > 0).sort(byBytes);
        const rolled = wanted.map((key) => {
          const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
          return at < 0 ? key : key.slice(0, at + delimiter.length);
        });
        const seen = [];
        for await (const page of store.pages({ prefix, startAfter, delimiter, limit })) {
          const entries = [...page.objects.map((object) => object.key), ...page.prefixes];
          expect(entries.length <= limit).toBeTrue();
          seen.push(...(delimiter ? entries.sort(byBytes) : entries));
        }
        expect(seen).toEqual([...new Set(rolled)].filter((entry) => byBytes(entry, startAfter) > 0));
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 120 });
  });

  tap.test(`${name}: a removed bucket is never reported as a missing key`, async () => {
    const store = await open('photos');
    if (name !== 'memory') await store.buckets.create('photos');
    // In us-east-1, S3 lets an owner create a bucket again.
    if (name !== 's3') expect(await codeOf(store.buckets.create('photos'))).toEqual('AlreadyExists');
    await store.put('a/b', 'x', { contentType: 'a/b' });
    expect((await store.buckets.list()).map((bucket) => bucket.name)).toEqual(['photos']);
    expect(await codeOf(store.buckets.remove('photos'))).toEqual('BucketNotEmpty');
    await store.delete('a/b');
    await store.buckets.remove('photos');
    const calls = [
      store.exists('a'),
      store.get('a'),
      store.put('a', ''),
      store.delete('a'),
      store.list(),
      store.buckets.remove('photos'),
    ];
    expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'NoSuchBucket'));
    await store.buckets.create('photos');
    expect((await store.put('a', 'again')).size).toEqual(5);
  });
}

export default tap.start();

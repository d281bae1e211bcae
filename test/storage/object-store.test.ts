import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { ObjectStore, openStore, registerProvider, StorageError } from '../../ts/storage/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { codeOf, failureOf, keysOf, textOf } from './outcomes.js';
import { scratchFolder } from './scratch-folder.js';

/** A provider with nothing optional. */
function smallProvider(overrides = {}) {
  const objects = new Map();
  const head = async (key) => {
    if (!objects.has(key)) throw new StorageError('NotFound', key);
    return { key, size: objects.get(key).length, etag: 'e', lastModified: new Date(0), metadata: {} };
  };
  return {
    capabilities: {},
    head,
    async put(key, body) {
      objects.set(key, Buffer.concat(ArrayBuffer.isView(body) ? [body] : await Readable.from(body).toArray()));
      return head(key);
    },
    get: async (key) => ({ info: await head(key), body: Buffer.from(objects.get(key)) }),
    delete: async (key) => void objects.delete(key),
    list: async () => ({ objects: await Promise.all([...objects.keys()].sort().map(head)), prefixes: [] }),
    close: async () => {},
    ...overrides,
  };
}

tap.test('every kind of body is stored as the same bytes', async () => {
  const store = await openStore('memory:');
  const text = '\ufeffh😀';
  const bytes = new TextEncoder().encode(text);
  const halves = Readable.from([text.slice(0, 3), text.slice(3)]);
  for (const body of [text, bytes, bytes.buffer, new Blob([bytes]), new Blob([bytes]).stream(), halves]) {
    expect((await store.put('k', body)).size).toEqual(8);
    expect(await textOf(store, 'k')).toEqual(text);
  }
  for (const body of [undefined, 5, {}, Readable.from([{}])])
    expect(await codeOf(store.put('k', body))).toEqual('InvalidArgument');
});

tap.test('a stream of another length than stated is not stored', async () => {
  const store = await openStore('memory:');
  for (const size of [2, 4])
    expect(await codeOf(store.put('k', Readable.from(['abc']), { size }))).toEqual('InvalidArgument');
  expect(await store.exists('k')).toBeFalse();
});

tap.test('a stream that has been read to its end replaces nothing, but an empty one is stored', async () => {
  const store = await openStore('memory:');
  for (const streamOf of [(text) => Readable.from([text]), (text) => new Blob([text]).stream()]) {
    await store.put('k', 'old');
    const spent = streamOf('new');
    for await (const _chunk of spent);
    expect([await codeOf(store.put('k', spent)), (await store.head('k')).size]).toEqual(['InvalidArgument', 3]);
    expect((await store.put('k', streamOf(''))).size).toEqual(0);
  }
});

tap.test('a stream of a missing file fails the put, not the process, and a refused put frees its stream', async () => {
  const root = scratchFolder();
  const store = await openStore({ provider: 'fs', root });
  expect(await codeOf(store.put('k', createReadStream(join(root, 'missing'))))).toEqual('SourceFailed');
  const unread = Readable.from(['x']);
  expect([await codeOf(store.put('', unread)), unread.destroyed]).toEqual(['InvalidKey', true]);
});

tap.test('keys are limited by their UTF-8 length and must be valid Unicode', async () => {
  const store = await openStore('memory:');
  for (const key of ['', 'a\ud800', '\udc00a', 'é'.repeat(513), undefined, 5])
    expect(await codeOf(store.head(key))).toEqual('InvalidKey');
  const exact = [' a', '../a', '/a', 'A', 'a', 'a//b', 'e\u0301', 'é'.repeat(512)];
  for (const key of exact) await store.put(key, '');
  expect(await keysOf(store)).toEqual(exact);
});

tap.test('a message shows the escape codes in a key as text', async () => {
  const { message } = await failureOf((await openStore('memory:')).get('\x1b[2J\x9b'));
  expect(message).toEqual('There is no object with the key "\\u001b[2J\\x9b".');
});

tap.test('unknown and malformed options are refused', async () => {
  const store = await openStore('memory:');
  const calls = [
    store.put('k', '', { contenttype: 'a/b' }),
    store.put('k', '', { contentType: 'a\r\nb: c' }),
    store.put('k', '', { ifNoneMatch: 'etag' }),
    store.put('k', '', { metadata: { a: '1', A: '2' } }),
    store.put('k', '', { metadata: { 'a b': '1' } }),
    store.put('k', '', { metadata: { a: 1 } }),
    store.put('k', '', { metadata: { a: 'x'.repeat(2048) } }),
    store.get('k', { range: { start: 2, end: 1 } }),
    store.get('k', { range: { suffix: 0 } }),
    store.list({ limit: 0 }),
    store.list({ cursor: 'nonsense' }),
    store.deleteMany('key'),
    store.buckets.create('../up'),
  ];
  expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'InvalidArgument'));
});

tap.test('what a provider does not declare is refused, and what can be derived works', async () => {
  const store = new ObjectStore(smallProvider());
  await store.put('a', 'x');
  const calls = [
    store.put('a', '', { metadata: { a: 'b' } }),
    store.put('a', '', { contentType: 'a/b' }),
    store.put('a', '', { ifNoneMatch: '*' }),
    store.copy('a', 'b', { replace: { contentType: 'a/b' } }),
    store.get('a', { range: { start: 0 } }),
    store.head('a', { ifMatch: 'e' }),
    store.list({ delimiter: '/' }),
    store.presign('a'),
    store.buckets.list(),
  ];
  expect(await Promise.all(calls.map(codeOf))).toEqual(calls.map(() => 'Unsupported'));
  await store.move('a', 'b');
  expect([await keysOf(store), await textOf(store, 'b')]).toEqual([['b'], 'x']);
  expect(() => new ObjectStore(smallProvider({ capabilities: { copy: true } }))).toThrow(/lacks copy/);
});

tap.test('deleteMany reports each key that failed and deletes the rest', async () => {
  const cause = new Error('stuck');
  const store = new ObjectStore(
    smallProvider({ delete: (key) => (key === 'b' ? Promise.reject(cause) : Promise.resolve()) }),
  );
  const { deleted, failed } = await store.deleteMany(['a', 'b', '', 'c', 'a']);
  expect(deleted).toEqual(['a', 'c']);
  expect(failed.map(({ key, error }) => [key, error.code, error.cause])).toEqual([
    ['b', 'Unknown', cause],
    ['', 'InvalidKey', undefined],
  ]);
});

tap.test('a body of the wrong length is an error however it is read', async () => {
  for (const size of [2, 4]) {
    for (const makeBody of [() => Buffer.from('abc'), () => Readable.from([Buffer.from('abc')])]) {
      const store = new ObjectStore(smallProvider({ get: async (key) => ({ info: { key, size }, body: makeBody() }) }));
      expect(await codeOf(textOf(store, 'k'))).toEqual('Incomplete');
      expect(await codeOf((await store.get('k')).stream().pipeTo(new WritableStream()))).toEqual('Incomplete');
    }
  }
});

tap.test('cancelling, aborting and closing each release an unread body once', async () => {
  let releases = 0;
  const get = async (key) => ({ info: { key, size: 1 }, body: Readable.from([]), release: () => void releases++ });
  const store = new ObjectStore(smallProvider({ get }));
  const controller = new AbortController();
  const [cancelled, aborted, closed] = [
    await store.get('k'),
    await store.get('k', { signal: controller.signal }),
    await store.get('k'),
  ];
  await cancelled.stream().cancel();
  controller.abort();
  expect(releases).toEqual(2);
  await store.close();
  expect(await Promise.all([aborted.text(), closed.text(), store.list()].map(codeOf))).toEqual([
    'Aborted',
    'Closed',
    'Closed',
  ]);
  expect(releases).toEqual(3);
});

tap.test('a listing whose cursor never moves ends with an error', async () => {
  const store = new ObjectStore(smallProvider({ list: async () => ({ objects: [], prefixes: [], cursor: 'same' }) }));
  expect((await failureOf(keysOf(store))).message).toMatch(/repeats its cursor/);
});

tap.test('memory stores share objects only through a bucket name', async () => {
  for (const url of ['memory:', 'memory://shared']) {
    await (await openStore(url)).put('k', '');
    expect(await (await openStore(url)).exists('k')).toEqual(url !== 'memory:');
  }
});

tap.test('a registered provider is loaded on first use, by URL or config', async () => {
  const configs = [];
  let loads = 0;
  registerProvider('small', async () => {
    loads++;
    return { createProvider: (config) => configs.push(config) && smallProvider() };
  });
  expect(loads).toEqual(0);
  await openStore('small://place');
  await openStore({ provider: 'small', depth: 2 });
  expect(configs).toEqual([
    { provider: 'small', url: 'small://place' },
    { provider: 'small', depth: 2 },
  ]);
  expect(() => registerProvider('s3', {})).toThrow(/exists already/);
});

tap.test('a bad URL or config names its cause and repeats no secret', async () => {
  const cases = [
    ['./data', /file:\.\/folder/],
    ['C:\\data', /does not name a store/],
    ['ftp://host', /no provider "ftp"/],
    ['file:', /needs a folder/],
    ['file:data?fsync=maybe', /"fsync" must be true or false/],
    ['s3://', /names its bucket/],
    ['s3://id:hunter2@bucket', /Keys do not belong/],
    ['s3://bucket?secretAccessKey=hunter2', /Keys do not belong/],
    ['s3://bucket?endpoint=http://id:hunter2@127.0.0.1', /Keys do not belong/],
    ['s3://bucket?endpont=127.0.0.1', /no setting "endpont"/],
    ['s3://bucket?endpoint=', /"endpoint" must be/],
    [{ provider: 's3', bucket: 'bucket', credentials: { secretAccessKey: 'hunter2' } }, /needs an accessKeyId/],
  ];
  for (const [target, pattern] of cases) {
    const { code, message } = await failureOf(openStore(target));
    expect([code, message.includes('hunter2')]).toEqual(['InvalidConfig', false]);
    expect(message).toMatch(pattern);
  }
});

export default tap.start();

import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { type Extent, openStore, type Store } from '../../ts/server/store/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../ts_tapbundle/tap/index.js';
import { eitherStorage } from './both-stores.js';
import { watchBlobs } from './open-server.js';

const small = (fill: number) => Buffer.alloc(10, fill);
const large = (fill: number) => Buffer.alloc(20_000, fill);

async function open() {
  const store = await openStore({ storage: await eitherStorage() });
  onScopeEnd(() => store.close());
  return store;
}

async function hold(store: Store, data: Buffer) {
  const writer = store.create('bucket', data.length);
  await writer.write(data);
  return writer.finish();
}

async function put(store: Store, key: string, data: Buffer) {
  const content = await hold(store, data);
  await store.transact((change) => {
    change.unrefer(change.get<Extent[]>(key) ?? []);
    change.put(key, change.refer(content.pieces));
  });
  content.release();
}

async function read(store: Store, key: string) {
  const extents = store.catalog.get<Extent[]>(key);
  const content = extents && store.open(extents);
  return content && buffer(content.chunks()).finally(() => content.release());
}

const records = (store: Store) => [...store.catalog.scan('a', '\xff')];

tap.test('a transaction that throws leaves no trace, and does not harm those committed with it', async () => {
  const store = await open();
  const before = store.transact((change) => {
    for (const key of ['a', 'b']) change.put(key, key);
  });
  const failing = store.transact((change) => {
    for (const key of ['a', 'a', 'c']) change.put(key, 'changed');
    change.delete('b');
    change.put('k'.repeat(1979), 1);
  });
  const after = store.transact((change) => change.put('k'.repeat(1978), [...change.scan('a', 'z')].join('')));
  await Promise.all([before, expect(failing).rejects.toThrow(/the limit is 1978/), after]);
  expect(records(store)).toEqual(['a', 'b', 'ab']);
});

tap.test('keys of any bytes are scanned in byte order, and values come back as written', async () => {
  const store = await open();
  const bytes = fc.array(fc.constantFrom(0, 1, 27, 30, 47, 97, 127, 128, 254, 255), { maxLength: 9 });
  const key = bytes.map((codes) => `k${String.fromCharCode(...codes)}`);
  const value = fc.jsonValue().map((json) => JSON.parse(JSON.stringify({ json })));
  const property = fc.asyncProperty(fc.dictionary(key, value), key, key, async (entries, start, end) => {
    await store.reset();
    await store.transact((change) => {
      for (const [name, entry] of Object.entries(entries)) change.put(name, entry);
    });
    const inRange = Object.keys(entries).filter((name) => name >= start && name < end);
    expect([...store.catalog.scan(start, end)]).toEqual(inRange.sort().map((name) => entries[name]));
    for (const name of [...Object.keys(entries), start]) expect(store.catalog.get(name)).toEqual(entries[name]);
  });
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

tap.test('a record of megabytes, as of an object in 10,000 parts, is read back whole', async () => {
  const store = await open();
  const values = [9000, 100_000, 3_000_000, 20].map((length) => ({ text: 'é'.repeat(length) }));
  await store.transact((change) => values.map((value, index) => change.put(`k${index}`, value)));
  expect(values.map((_, index) => store.catalog.get(`k${index}`))).toEqual(values);
  expect(records(store)).toEqual(values);
});

tap.test('held content survives its last reference, and can be referred to again', async () => {
  const blobs = watchBlobs();
  const store = await open();
  for (const data of [small(1), large(2)]) {
    const written = await hold(store, data);
    const original = await store.transact((change) => change.refer(written.pieces));
    written.release();

    const held = store.open(original);
    await store.transact((change) => change.unrefer(original));
    const copy = await store.transact((change) => change.refer(held.pieces));
    held.release();

    const reader = store.open(copy);
    await store.transact((change) => change.unrefer(copy));
    expect(await buffer(reader.chunks())).toEqual(data);
    reader.release();
    expect([blobs.count(), records(store)]).toEqual([0, []]);
  }
});

tap.test('reset removes everything, but lets a read in flight finish', async () => {
  const blobs = watchBlobs();
  const store = await open();
  await Promise.all([put(store, 'a', small(1)), put(store, 'b', large(2)), put(store, 'c', large(3))]);
  const reader = store.open(store.catalog.get<Extent[]>('b') ?? []);
  await store.reset();
  expect([blobs.count(), records(store)]).toEqual([1, []]);
  expect(await buffer(reader.chunks())).toEqual(large(2));
  reader.release();
  expect(blobs.count()).toEqual(0);
});

tap.test('snapshots share blobs, can be restored in any order and again, and free them when released', async () => {
  const blobs = watchBlobs();
  const store = await open();
  const state = () => Promise.all(['a', 'b', 'c'].map((key) => read(store, key)));
  await Promise.all([put(store, 'a', small(1)), put(store, 'b', large(1))]);
  const first = await store.snapshot();
  expect(blobs.count()).toEqual(1);
  await Promise.all([put(store, 'a', large(2)), put(store, 'b', small(2)), put(store, 'c', large(2))]);
  const second = await store.snapshot();
  await store.reset();
  for (let round = 0; round < 2; round++) {
    await store.restore(first);
    expect(await state()).toEqual([small(1), large(1), undefined]);
    await put(store, 'c', large(3));
    await store.restore(second);
    expect(await state()).toEqual([large(2), small(2), large(2)]);
    expect(blobs.count()).toEqual(3);
  }
  const restoring = store.restore(first);
  await Promise.all([restoring, store.transact(() => first.release())]);
  second.release();
  expect([await state(), blobs.count()]).toEqual([[small(1), large(1), undefined], 1]);
  await store.reset();
  expect(blobs.count()).toEqual(0);
});

tap.test("a released snapshot, or another store's, is refused", async () => {
  const [store, other] = [await open(), await open()];
  const snapshot = await store.snapshot();
  await expect(other.restore(snapshot)).rejects.toThrow(/not a snapshot of this server/);
  snapshot.release();
  await expect(store.restore(snapshot)).rejects.toThrow(/has been released/);
});

export default tap.start();

import { buffer } from 'node:stream/consumers';
import { MemoryBlobs, MemoryCatalog, Store } from '../../ts/server/store/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { watchBlobs } from './open-server.js';

tap.test('a transaction that throws leaves the catalog as it was', async () => {
  const catalog = new MemoryCatalog();
  await catalog.transact((transaction) => {
    for (const key of ['a', 'b']) transaction.put(key, key);
  });
  const failing = catalog.transact((transaction) => {
    for (const key of ['a', 'a', 'c']) transaction.put(key, 'changed');
    transaction.delete('b');
    transaction.put('k'.repeat(1979), 1);
  });
  await expect(failing).rejects.toThrow(/the limit is 1978/);
  expect([...catalog.scan('', 'z')]).toEqual(['a', 'b']);
});

tap.test('held content survives its last reference, and can be referred to again', async () => {
  const blobs = watchBlobs();
  const store = new Store(new MemoryCatalog(), new MemoryBlobs());
  for (const data of [Buffer.alloc(10, 1), Buffer.alloc(20_000, 2)]) {
    const writer = store.create('bucket', data.length);
    await writer.write(data);
    const written = await writer.finish();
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
    expect([blobs.count(), [...store.catalog.scan('', '\xff')]]).toEqual([0, []]);
  }
});

export default tap.start();

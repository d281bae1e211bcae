import type { Bucket } from '../../../ts/bucket/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore } from '../on-every-store.js';
import { keys, open, put, read } from './handles.js';

const LOCK = { lock: 'theirs', lockExpires: 8e12 };

/** Lets another process act just after the store's next such call. */
function after({ store }: Bucket, method: 'copyFrom' | 'delete', rival: () => Promise<unknown>) {
  const original = store[method];
  store[method] = async (...args) => {
    store[method] = original;
    const result = await original.apply(store, args);
    await rival();
    return result;
  };
}

const describe = (bucket: Bucket, path: string, fields: object) =>
  bucket.store.put(`${path}.metadata`, JSON.stringify(fields));
const fieldsOf = async (bucket: Bucket, path: string) => JSON.parse(await read(bucket, `${path}.metadata`));
const folder = (bucket: Bucket) => bucket.getDirectoryFromPath({ path: 'd' });

/** Each takes `d/f` away, to the second key. */
const MOVES: [move: (bucket: Bucket) => Promise<unknown>, to: string][] = [
  [(bucket) => bucket.fastMove({ sourcePath: 'd/f', destinationPath: 'g' }), 'g'],
  [async (bucket) => (await open(bucket, 'd/f')).move({ path: 'g' }), 'g'],
  [async (bucket) => (await open(bucket, 'd/f')).delete({ mode: 'trash' }), '.trash/ZC9m'],
  [async (bucket) => (await folder(bucket)).move({ path: 'e' }), 'e/f'],
  [async (bucket) => (await folder(bucket)).delete({ mode: 'trash' }), '.trash/ZC9m'],
];

function onEveryMove(name: string, test: (bucket: Bucket, move: () => Promise<unknown>, to: string) => Promise<void>) {
  onEveryStore(name, async ({ bucket }) => {
    for (const [move, to] of MOVES) {
      await bucket.cleanAllContents();
      await put(bucket, 'd/f', 'old');
      await test(bucket, () => move(bucket), to);
    }
  });
}

onEveryMove('contents written during a move stay, with their metadata', async (bucket, move, to) => {
  await describe(bucket, 'd/f', { custom_n: 1 });
  after(bucket, 'copyFrom', () => bucket.store.put('d/f', 'newer'));
  await move();
  expect([await read(bucket, 'd/f'), await read(bucket, to)]).toEqual(['newer', 'old']);
  for (const path of ['d/f', to]) expect((await fieldsOf(bucket, path)).custom_n).toEqual(1);
});

onEveryMove('the first metadata, stored during a move, goes along', async (bucket, move, to) => {
  after(bucket, 'copyFrom', () => describe(bucket, 'd/f', { custom_n: 1 }));
  await move();
  expect([await keys(bucket), (await fieldsOf(bucket, to)).custom_n]).toEqual([[to, `${to}.metadata`], 1]);
});

onEveryMove('a change of metadata that lands as the source goes is carried too', async (bucket, move, to) => {
  await describe(bucket, 'd/f', { custom_dropped: 1 });
  after(bucket, 'delete', () => describe(bucket, 'd/f', { custom_n: 2 }));
  await move();
  const { custom_recycle: _, ...fields } = await fieldsOf(bucket, to);
  expect([await keys(bucket), fields]).toEqual([[to, `${to}.metadata`], { custom_n: 2 }]);
});

onEveryMove('a file that is locked during a move stays', async (bucket, move) => {
  after(bucket, 'copyFrom', () => describe(bucket, 'd/f', LOCK));
  await expect(move()).rejects.toThrow({ code: 'Locked' });
  expect([await read(bucket, 'd/f'), await fieldsOf(bucket, 'd/f')]).toEqual(['old', LOCK]);
});

onEveryStore('a lock on a file that has just arrived outlives the rest of the move', async ({ bucket }) => {
  for (const carried of [{ custom_n: 1 }, undefined]) {
    await bucket.cleanAllContents();
    for (const path of ['a', 'b']) await put(bucket, path);
    if (carried) await describe(bucket, 'a', carried);
    await describe(bucket, 'b', { custom_replaced: 1 });
    after(bucket, 'copyFrom', () => describe(bucket, 'b', { custom_replaced: 1, ...LOCK }));
    await bucket.fastMove({ sourcePath: 'a', destinationPath: 'b', overwrite: true });
    expect(await fieldsOf(bucket, 'b')).toEqual({ ...carried, ...LOCK });
  }
});

onEveryStore('a removal leaves the lock of a new file at the path', async ({ bucket }) => {
  await (await put(bucket, 'f')).getMetaData();
  after(bucket, 'delete', () => put(bucket, 'f').then(() => describe(bucket, 'f', LOCK)));
  await bucket.fastRemove({ path: 'f' });
  expect(await fieldsOf(bucket, 'f')).toEqual(LOCK);
});

onEveryStore('a file that is moved to the name of its own sidecar is kept', async ({ bucket }) => {
  await (await put(bucket, 'f', '{"lock":"none"}')).getMetaData();
  await bucket.fastMove({ sourcePath: 'f', destinationPath: 'f.metadata', overwrite: true });
  expect([await keys(bucket), await fieldsOf(bucket, 'f')]).toEqual([['f.metadata'], { lock: 'none' }]);
});

onEveryStore(
  'a service that refuses conditions on a delete still moves, and spares new contents',
  async ({ bucket, s3 }) => {
    await put(bucket, 'a');
    s3?.faults.add({ operation: 'DeleteObject', times: 1, error: 'NotImplemented' });
    await bucket.fastMove({ sourcePath: 'a', destinationPath: 'b' });
    s3?.faults.add({ operation: 'DeleteObject', times: 1, error: 'NotImplemented' });
    after(bucket, 'copyFrom', () => bucket.store.put('b', 'newer'));
    await bucket.fastMove({ sourcePath: 'b', destinationPath: 'c' });
    expect([await keys(bucket), await read(bucket, 'b')]).toEqual([['b', 'c'], 'newer']);
  },
  ['s3'],
);

export default tap.start();

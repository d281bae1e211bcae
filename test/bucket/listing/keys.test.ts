import { execFile } from 'node:child_process';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import { filter, firstValueFrom, map, merge, Observable, take, toArray } from 'rxjs';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onEveryStore, openBucket } from '../on-every-store.js';
import { collect, fill, numbered, recordListings } from './fill.js';

const all = <T>(source: Observable<T>) => firstValueFrom(source.pipe(toArray()));
const failure = (call: Promise<unknown>) => call.then(() => 'none').catch((error) => error.code);

onEveryStore('the generator and the array give the keys under a prefix, in byte order', async ({ bucket }) => {
  const keys = ['maps/Z.svg', 'maps/a b+c.svg', 'maps/deep/é.svg', 'mapsheet', 'notes.txt'];
  await fill(bucket, keys);
  expect(await collect(bucket.listAllObjects())).toEqual(keys);
  expect(await bucket.listAllObjectsArray()).toEqual(keys);
  expect(await bucket.listAllObjectsArray('maps/')).toEqual(keys.slice(0, 3));
  expect(await bucket.listAllObjectsArray('none/')).toEqual([]);
  const contents = [];
  for await (const path of bucket.listAllObjects('maps')) {
    if (contents.push(String(await bucket.fastGet({ path }))) === 2) break;
  }
  expect(contents).toEqual(keys.slice(0, 2));
  expect(await collect(bucket.listAllObjects('maps'))).toEqual(keys.slice(0, 4));
});

onEveryStore('observables are those of rxjs, and can be piped and merged', async ({ bucket }) => {
  await fill(bucket, ['in/1.csv', 'in/2.tmp', 'in/3.csv', 'in/4.csv', 'out/1.csv']);
  const incoming = bucket.listAllObjectsObservable('in/');
  expect(incoming instanceof Observable).toBeTrue();
  const firstTables = incoming.pipe(
    filter((key) => key.endsWith('.csv')),
    take(2),
    map((key) => ({ key })),
  );
  expect(await all(firstTables)).toEqual([{ key: 'in/1.csv' }, { key: 'in/3.csv' }]);
  const ones = merge(incoming, bucket.listAllObjectsObservable('out/')).pipe(filter((key) => key.includes('1')));
  expect((await all(ones)).sort()).toEqual(['in/1.csv', 'out/1.csv']);
});

tap.test('every listing crosses pages, and asks for none that is not wanted', async () => {
  const { bucket } = await openBucket('memory');
  const keys = numbered('k', 2100);
  await fill(bucket, keys);
  const calls = recordListings(bucket);
  const observable = bucket.listAllObjectsObservable();
  for await (const key of bucket.listAllObjects()) if (key === keys[999]) break;
  expect(calls.length).toEqual(1);
  expect(await all(observable.pipe(take(1000)))).toEqual(keys.slice(0, 1000));
  await setImmediate();
  expect(calls.length).toEqual(2);
  expect(await all(observable)).toEqual(keys);
  expect(await collect(bucket.listAllObjects())).toEqual(keys);
  expect(await bucket.listAllObjectsArray()).toEqual(keys);
  expect(calls.length).toEqual(11);
});

tap.test('unsubscribing aborts the request under way, and a refusal reaches the subscriber', async () => {
  const { bucket, s3 } = await openBucket('s3');
  const held = s3.faults.add({ operation: 'ListObjectsV2', latency: Infinity });
  const list = bucket.store.list.bind(bucket.store);
  let request: Promise<unknown>;
  bucket.store.list = (options) => (request = list(options));
  const subscription = bucket.listAllObjectsObservable().subscribe();
  while (held.fired === 0) await setImmediate();
  subscription.unsubscribe();
  expect(await failure(request)).toEqual('Aborted');
  held.remove();
  s3.faults.add({ operation: 'ListObjectsV2', error: 'AccessDenied' });
  expect(await failure(all(bucket.listAllObjectsObservable()))).toEqual('AccessDenied');
});

onEveryStore('a cursor gives pages, resumes from its token, and starts again when reset', async ({ bucket }) => {
  const keys = numbered('queue/', 5);
  await fill(bucket, [...keys, 'rest']);
  const cursor = bucket.createCursor('queue/', { pageSize: 2 });
  expect(await cursor.next()).toEqual({ keys: keys.slice(0, 2), done: false });
  const resumed = bucket.createCursor('queue/', { pageSize: 2 });
  resumed.setToken(cursor.getToken());
  const pages = [];
  while (resumed.hasMore()) pages.push(await resumed.next());
  expect(pages).toEqual([
    { keys: keys.slice(2, 4), done: false },
    { keys: keys.slice(4), done: true },
  ]);
  cursor.setToken(resumed.getToken());
  expect([cursor.hasMore(), await cursor.next()]).toEqual([false, { keys: [], done: true }]);
  cursor.reset();
  expect([cursor.getToken(), (await cursor.next()).keys]).toEqual([undefined, keys.slice(0, 2)]);
  cursor.setToken('not a token');
  expect(await failure(cursor.next())).toEqual('InvalidArgument');
});

tap.test('overlapping calls get successive pages, and a late page does not undo a reset', async () => {
  const { bucket } = await openBucket('memory');
  await fill(bucket, ['a', 'b', 'c', 'd']);
  const cursor = bucket.createCursor('', { pageSize: 1 });
  const early = [cursor.next(), cursor.next(), cursor.next()];
  cursor.reset();
  expect((await Promise.all([...early, cursor.next()])).flatMap(({ keys }) => keys)).toEqual(['a', 'b', 'c', 'a']);
  expect(() => bucket.createCursor('', { pageSize: -1 })).toThrow(/pageSize/);
});

tap.test('a page that failed can be asked for again', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await fill(bucket, ['a', 'b']);
  s3.faults.add({ operation: 'ListObjectsV2', after: 1, times: 1, error: 'AccessDenied' });
  const cursor = bucket.createCursor('', { pageSize: 1 });
  await cursor.next();
  expect(await failure(cursor.next())).toEqual('AccessDenied');
  expect(await cursor.next()).toEqual({ keys: ['b'], done: true });
});

onEveryStore(
  'another process resumes from a token, even if its last key is gone, and does not load rxjs',
  async ({ bucket, target }) => {
    const keys = numbered('jobs/', 5);
    await fill(bucket, keys);
    const cursor = bucket.createCursor('jobs/', { pageSize: 2 });
    await cursor.next();
    await bucket.store.delete(keys[1]);
    const script = `
      import { createRequire } from 'node:module';
      import { SmartBucket } from ${JSON.stringify(new URL('../../../ts/bucket/index.ts', import.meta.url))};
      const [target, name, token] = JSON.parse(process.argv[1]);
      const storage = new SmartBucket(target);
      const bucket = await storage.getBucketByName(name);
      const cursor = bucket.createCursor('jobs/');
      cursor.setToken(token);
      bucket.createWatcher();
      const loaded = Object.keys(createRequire(process.execPath).cache).filter((path) => /rxjs/.test(path));
      console.log(JSON.stringify([await cursor.next(), loaded]));
      await storage.close();`;
    const job = JSON.stringify([target, bucket.name, cursor.getToken()]);
    const args = ['--import', 'tsx', '--input-type=module', '-e', script, job];
    const { stdout } = await promisify(execFile)(process.execPath, args);
    expect(JSON.parse(stdout)).toEqual([{ keys: keys.slice(2), done: true }, []]);
  },
  ['fs', 's3'],
);

export default tap.start();

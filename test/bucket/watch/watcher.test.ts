import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { firstValueFrom, Observable, toArray } from 'rxjs';
import type { Bucket, IBucketWatcherOptions } from '../../../ts/bucket/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { fill, numbered, recordListings } from '../listing/fill.js';
import { onEveryStore, openBucket } from '../on-every-store.js';

async function until(isMet: () => boolean) {
  while (!isMet()) await setImmediate();
}

function watch(bucket: Bucket, options: IBucketWatcherOptions = {}) {
  const watcher = bucket.createWatcher({ pollIntervalMs: 1, ...options });
  onScopeEnd(() => watcher.stop());
  const seen: string[] = [];
  watcher.on('change', ({ type, key }) => seen.push(`${type} ${key}`));
  return { watcher, seen };
}

onEveryStore('additions, modifications and deletions under the prefix reach subject and listeners', async (setting) => {
  const { bucket } = setting;
  await fill(bucket, ['inbox/old']);
  const { watcher, seen } = watch(bucket, { prefix: 'inbox/', includeInitial: false });
  expect(watcher.changeSubject instanceof Observable).toBeTrue();
  const changes = firstValueFrom(watcher.changeSubject.pipe(toArray()));
  await watcher.start();
  await watcher.readyDeferred.promise;
  await bucket.store.put('elsewhere', '');
  const expected = [];
  for (const [type, text] of Object.entries({ add: 'one', modify: 'two' })) {
    await Promise.all([once(watcher, 'change'), bucket.store.put('inbox/new', text)]);
    const [{ etag, lastModified }] = (await bucket.store.list({ prefix: 'inbox/new' })).objects;
    expected.push({ type, key: 'inbox/new', size: 3, etag: `"${etag}"`, lastModified, bucket: bucket.name });
  }
  await Promise.all([once(watcher, 'change'), bucket.store.delete('inbox/old')]);
  await watcher.close();
  expect(await changes).toEqual([...expected, { type: 'delete', key: 'inbox/old', bucket: bucket.name }]);
  expect(seen).toEqual(['add inbox/new', 'modify inbox/new', 'delete inbox/old']);
});

onEveryStore('includeInitial reports what exists once, however often it is started', async ({ bucket }) => {
  await fill(bucket, ['a', 'b', 'c']);
  const calls = recordListings(bucket);
  const { watcher, seen } = watch(bucket, { includeInitial: true, pageSize: 2 });
  await Promise.all([watcher.start(), watcher.start()]);
  expect([seen, calls.length, watcher.readyDeferred.status]).toEqual([['add a', 'add b', 'add c'], 2, 'fulfilled']);
  await watcher.start();
  await until(() => calls.length > 6);
  expect(seen.length).toEqual(3);
});

onEveryStore('bufferTimeMs gives the subject batches, and listeners single changes', async ({ bucket }) => {
  await fill(bucket, ['a', 'b']);
  const { watcher, seen } = watch(bucket, { includeInitial: true, bufferTimeMs: 2 });
  const [batch] = await Promise.all([firstValueFrom(watcher.changeSubject), watcher.start()]);
  expect(batch.map(({ key }) => key)).toEqual(['a', 'b']);
  expect(seen).toEqual(['add a', 'add b']);
});

tap.test('stop hands over what is buffered before it returns', async () => {
  const { bucket } = await openBucket('memory');
  await fill(bucket, ['a', 'b']);
  const { watcher } = watch(bucket, { includeInitial: true, bufferTimeMs: 3_600_000 });
  const got = [];
  watcher.changeSubject.subscribe({ next: (batch) => got.push(batch.length), complete: () => got.push('end') });
  await watcher.start();
  void watcher.stop();
  expect(got).toEqual([2, 'end']);
});

for (const [name, fault] of Object.entries({
  'is refused': { error: 'AccessDenied', times: 1 },
  'is refused on its last page': { error: 'AccessDenied', after: 2, times: 1 },
  'has its second page cut off': { truncate: true, after: 1 },
})) {
  tap.test(`a poll that ${name} invents nothing, and the next reports what changed meanwhile`, async () => {
    const { bucket, s3 } = await openBucket('s3');
    const keys = numbered('k', 6);
    await fill(bucket, keys);
    const { watcher, seen } = watch(bucket, { pageSize: 2 });
    await watcher.start();
    const rule = s3.faults.add({ operation: 'ListObjectsV2', ...fault });
    await once(watcher, 'error');
    rule.remove();
    expect(seen).toEqual([]);
    await Promise.all([once(watcher, 'change'), bucket.store.delete(keys[5])]);
    await Promise.all([once(watcher, 'change'), bucket.store.put('z', '')]);
    expect(seen).toEqual([`delete ${keys[5]}`, 'add z']);
  });
}

tap.test('without an error listener an outage is one warning, and its changes arrive afterwards', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await fill(bucket, ['kept', 'lost']);
  const { watcher, seen } = watch(bucket);
  const warnings = [];
  const { emitWarning } = process;
  process.emitWarning = (_text, options) => void warnings.push(options?.type);
  onScopeEnd(() => Object.assign(process, { emitWarning }));
  await watcher.start();
  const outage = s3.faults.add({ operation: 'ListObjectsV2', error: 'AccessDenied' });
  await Promise.all([bucket.store.delete('lost'), bucket.store.put('new', '')]);
  await until(() => outage.fired > 3);
  outage.remove();
  await until(() => seen.length >= 2);
  expect([seen, warnings]).toEqual([['add new', 'delete lost'], ['BucketWatcherWarning']]);
});

tap.test('a start that fails on a later page rejects, reports nothing and can be repeated', async () => {
  const { bucket, s3 } = await openBucket('s3');
  await fill(bucket, ['a', 'b']);
  s3.faults.add({ operation: 'ListObjectsV2', after: 1, times: 1, error: 'AccessDenied' });
  const { watcher, seen } = watch(bucket, { includeInitial: true, pageSize: 1 });
  expect(await watcher.start().catch((error) => error.code)).toEqual('AccessDenied');
  expect([seen, watcher.readyDeferred.status]).toEqual([[], 'pending']);
  await watcher.start();
  expect(seen).toEqual(['add a', 'add b']);
});

tap.test('polls that outlast the interval never overlap, not even across a restart', async () => {
  const { bucket, s3 } = await openBucket('s3');
  s3.faults.add({ operation: 'ListObjectsV2', latency: 15 });
  const list = bucket.store.list.bind(bucket.store);
  const others: number[] = [];
  let open = 0;
  bucket.store.list = (options) => {
    others.push(open++);
    // Like a provider that cannot be interrupted.
    return list({ ...options, signal: undefined }).finally(() => open--);
  };
  const { watcher, seen } = watch(bucket);
  await watcher.start();
  await until(() => others.length >= 3 && open > 0);
  await Promise.all([watcher.stop(), watcher.start()]);
  await Promise.all([once(watcher, 'change'), bucket.store.put('a', '')]);
  expect([Math.max(...others), seen]).toEqual([0, ['add a']]);
});

tap.test('stop cuts off a poll or a start that hangs, and nothing is emitted for it', async () => {
  const { bucket, s3 } = await openBucket('s3');
  const [polling, starting] = [watch(bucket), watch(bucket, { includeInitial: true })];
  for (const { watcher, seen } of [polling, starting]) watcher.on('error', (error) => seen.push(error));
  await polling.watcher.start();
  const held = s3.faults.add({ operation: 'ListObjectsV2', latency: Infinity });
  const started = starting.watcher.start();
  await bucket.store.put('a', '');
  await until(() => held.fired === 2);
  await Promise.all([polling.watcher.stop(), starting.watcher.stop(), started, starting.watcher.readyDeferred.promise]);
  held.remove();
  const calls = recordListings(bucket);
  await watch(bucket, { prefix: 'witness' }).watcher.start();
  await until(() => calls.length > 3);
  expect([polling.seen, starting.seen, calls.filter(({ prefix }) => prefix !== 'witness')]).toEqual([[], [], []]);
});

tap.test('a listener that stops the watcher hears the last event', async () => {
  const { bucket } = await openBucket('memory');
  await fill(bucket, ['a', 'b']);
  const { watcher, seen } = watch(bucket, { includeInitial: true });
  watcher.on('change', () => watcher.stop());
  watcher.on('change', () => seen.push('too late'));
  await watcher.start();
  expect([seen, await firstValueFrom(watcher.changeSubject.pipe(toArray()))]).toEqual([['add a'], []]);
});

tap.test('a listener that throws is reported, and no change is lost or repeated', async () => {
  const { bucket } = await openBucket('memory');
  await fill(bucket, ['a', 'b']);
  const { watcher, seen } = watch(bucket, { includeInitial: true });
  watcher.prependOnceListener('change', () => JSON.parse('{'));
  watcher.on('error', (error) => seen.push(error.name));
  await watcher.start();
  await Promise.all([once(watcher, 'change'), bucket.store.put('c', '')]);
  expect(seen).toEqual(['SyntaxError', 'add a', 'add b', 'add c']);
});

onEveryStore('a poll that fails reaches the error listener', async ({ bucket, smartBucket }) => {
  const { watcher } = watch(bucket);
  await watcher.start();
  const [[error]] = await Promise.all([once(watcher, 'error'), smartBucket.close()]);
  expect(error.name).toEqual('StorageError');
});

tap.test('closing the store ends the watcher with one error', async () => {
  const { bucket, smartBucket } = await openBucket('memory');
  const { watcher, seen } = watch(bucket);
  watcher.on('error', (error) => seen.push(error.code));
  await watcher.start();
  await Promise.all([firstValueFrom(watcher.changeSubject.pipe(toArray())), smartBucket.close()]);
  expect(seen).toEqual(['Closed']);
});

tap.test('a delay that no timer can keep is refused by name', async () => {
  const { bucket } = await openBucket('memory');
  for (const name of ['pollIntervalMs', 'bufferTimeMs', 'pageSize']) {
    for (const value of [-1, Number.NaN, Infinity, '5s']) {
      expect(() => bucket.createWatcher({ [name]: value })).toThrow(new RegExp(name));
    }
  }
});

export default tap.start();

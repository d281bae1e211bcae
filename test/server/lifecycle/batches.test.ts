import fc from 'fast-check';
import { resolveConfig } from '../../../ts/server/config.js';
import { runLifecycle } from '../../../ts/server/lifecycle/index.js';
import type { Rule } from '../../../ts/server/lifecycle/rules.js';
import * as stores from '../../../ts/server/store/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';

const DAY = 86_400_000;
const owner = { id: 'owner', displayName: 'owner' };

/** A store with one bucket and one rule, filled without HTTP. */
async function fill(versioning: stores.BucketRecord['versioning'], actions?: Partial<Rule>) {
  const time = { now: 1000 };
  const settings = resolveConfig({ storage: { inMemory: true }, clock: { now: () => time.now } });
  const store = new stores.Store(new stores.MemoryCatalog(), new stores.MemoryBlobs());
  const rule: Rule = {
    id: 'rule',
    enabled: true,
    filter: { form: 'Filter', tags: [] },
    transitions: [],
    noncurrentTransitions: [],
    ...actions,
  };
  const lifecycle = actions && { rules: [rule], minimumSize: 'varies_by_storage_class' as const, ranAt: 0 };
  await store.transact((change) =>
    stores.addBucket(change, { name: 'bucket', owner, region: '', createdAt: 0, versioning, lifecycle }),
  );
  const bucket = stores.requireBucket(store.catalog, 'bucket');
  const everything = { prefix: '', delimiter: '', marker: '', limit: 1e6 };
  const transact = store.transact.bind(store);
  return {
    time,
    store,
    run: () => runLifecycle(store, settings),
    write: (keys: string[]) =>
      transact((change) => {
        const fields = { size: 0, etag: '', extents: [], modifiedAt: time.now, settings: { owner, headers: {} } };
        for (const key of keys) stores.storeObject(change, bucket, { key, ...fields });
      }),
    versions: () =>
      stores
        .pageOfVersions(store.catalog, bucket, everything)
        .records.map((one) => [one.key, one.modifiedAt, one.deleteMarker ? 'marker' : one.settings.storageClass]),
  };
}

tap.test('an object that is rewritten just before the transaction is not removed', async () => {
  const { time, store, run, write, versions } = await fill(undefined, { expiration: { days: 1 } });
  await write(['old', 'rewritten']);
  time.now = 9 * DAY;
  const transact = store.transact.bind(store);
  store.transact = (work) => write(['rewritten']).then(() => transact(work));
  await run();
  expect(versions()).toEqual([['rewritten', 9 * DAY, undefined]]);
});

tap.test('a large bucket is done in one run, with other work in between', async () => {
  const actions = { expiration: { days: 1 }, noncurrentExpiration: { days: 1 } };
  const { time, run, write, versions } = await fill('Enabled', actions);
  await write([...Array(700).fill('many'), ...Array.from({ length: 700 }, (_, index) => `key${index}`)]);
  time.now = 30 * DAY;
  const running = run();
  await new Promise(setImmediate);
  expect(versions().length).toBeGreaterThan(700);
  await Promise.all([running, run()]);
  expect(versions()).toEqual([]);
});

tap.test('versions are counted and dated across batches', async () => {
  const { time, run, write, versions } = await fill('Enabled', { noncurrentExpiration: { days: 5, keep: 100 } });
  await write([...Array(600).fill('a'), ...Array(300).fill('b')]);
  time.now = 10 * DAY;
  await write(Array(400).fill('b'));
  await run();
  const count = (key: string) => versions().filter(([name]) => name === key).length;
  expect([count('a'), count('b')]).toEqual([101, 401]);
});

tap.test('a bucket without rules causes no transaction', async () => {
  const { time, store, run, write, versions } = await fill('Enabled');
  await write(['a']);
  time.now = 999 * DAY;
  store.transact = () => Promise.reject(new Error('A transaction was begun.'));
  await run();
  expect(versions()).toHaveLength(1);
});

tap.test('one jump of the clock leaves what the same days leave one by one', async () => {
  const days = fc.integer({ min: 1, max: 8 });
  const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined });
  const moves = (storageClass: 'GLACIER' | 'DEEP_ARCHIVE') =>
    fc.array(fc.record({ days, storageClass: fc.constant(storageClass) }), { maxLength: 1 });
  const actions = fc.record({
    expiration: maybe(fc.record({ days })),
    expiredMarkers: fc.boolean(),
    noncurrentExpiration: maybe(fc.record({ days, keep: fc.constantFrom(undefined, 1, 2) })),
    transitions: moves('GLACIER'),
    noncurrentTransitions: moves('DEEP_ARCHIVE'),
  });
  const property = fc.asyncProperty(
    fc.constantFrom(undefined, 'Enabled' as const, 'Suspended' as const),
    actions,
    fc.array(fc.constantFrom('a', 'b'), { minLength: 1, maxLength: 6 }),
    fc.integer({ min: 1, max: 25 }),
    async (versioning, actions, keys, total) => {
      const after = async (step: number) => {
        const { time, run, write, versions } = await fill(versioning, actions);
        await write(keys);
        for (let day = step; day <= total; day += step) {
          time.now = day * DAY + 5000;
          await run();
        }
        return versions();
      };
      expect(await after(total)).toEqual(await after(1));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

export default tap.start();

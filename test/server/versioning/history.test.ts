import fc from 'fast-check';
import {
  addBucket,
  addDeleteMarker,
  findObject,
  findVersion,
  MemoryBlobs,
  MemoryCatalog,
  pageOfObjects,
  pageOfVersions,
  removeVersion,
  requireBucket,
  Store,
  storeObject,
  updateBucket,
  type Version,
} from '../../../ts/server/store/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';

const owner = { id: 'owner', displayName: 'owner' };
const data = { size: 0, etag: '', extents: [], modifiedAt: 0, settings: { owner, headers: {} } };
/** In byte order. */
const KEYS = ['a', 'a\0', 'a/b', 'a/c', 'b', '\uffff', '😀'];

async function openStore() {
  const store = new Store(new MemoryCatalog(), new MemoryBlobs());
  await store.transact((change) => addBucket(change, { name: 'bucket', owner, region: '', createdAt: 0 }));
  return { store, bucket: () => requireBucket(store.catalog, 'bucket') };
}

tap.test('any history is found and listed as a list for each key would have it, at any page size', async () => {
  const step = fc.tuple(
    fc.constantFrom('put', 'put', 'hide', 'remove', 'Enabled', 'Suspended'),
    fc.constantFrom(...KEYS),
    fc.nat(),
  );
  const steps = fc.array(step, { maxLength: 60, size: 'max' });
  const property = fc.asyncProperty(
    steps,
    fc.integer({ min: 1, max: 4 }),
    fc.constantFrom('', '/'),
    async (steps, limit, delimiter) => {
      const { store, bucket } = await openStore();
      const model = Object.fromEntries(KEYS.map((key) => [key, [] as Version[]]));
      for (const [action, key, pick] of steps) {
        await store.transact((change) => {
          if (action === 'Enabled' || action === 'Suspended') updateBucket(change, bucket(), { versioning: action });
          else if (action === 'remove') {
            const [version] = model[key].splice(pick % model[key].length, 1);
            if (version) removeVersion(change, bucket(), version);
          } else {
            const added =
              action === 'hide' && bucket().versioning
                ? addDeleteMarker(change, bucket(), { key, owner, modifiedAt: 0 })
                : storeObject(change, bucket(), { key, ...data });
            expect(added.versionId === 'null').toEqual(bucket().versioning !== 'Enabled');
            model[key] = [added, ...model[key].filter(({ versionId }) => versionId !== added.versionId)];
          }
        });
      }
      for (const key of KEYS) {
        expect(findObject(store.catalog, bucket(), key)).toEqual(
          model[key][0]?.deleteMarker ? undefined : model[key][0],
        );
        for (const version of model[key])
          expect(findVersion(store.catalog, bucket(), key, version.versionId)).toEqual(version);
      }
      const records: Version[] = [];
      const prefixes: string[] = [];
      for (let next: { marker: string; record?: Version } | undefined = { marker: '' }; next; ) {
        const page = pageOfVersions(
          store.catalog,
          bucket(),
          { prefix: '', delimiter, limit, marker: next.marker },
          next.record?.versionId,
        );
        records.push(...page.records);
        prefixes.push(...page.commonPrefixes);
        if (page.next) expect(page.records.length + page.commonPrefixes.length).toEqual(limit);
        next = page.next;
      }
      const all = KEYS.flatMap((key) => model[key]);
      const shown = all.filter(({ key }) => !delimiter || !key.includes(delimiter));
      expect([records, prefixes]).toEqual([shown, shown.length < all.length ? ['a/'] : []]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

tap.test('a listing of current objects reads no old version and no delete marker', async () => {
  const { store, bucket } = await openStore();
  await store.transact((change) => {
    const versioned = updateBucket(change, bucket(), { versioning: 'Enabled' });
    for (let index = 0; index < 50; index++) {
      storeObject(change, versioned, { key: 'kept', ...data });
      addDeleteMarker(change, versioned, { key: `hidden${index}`, owner, modifiedAt: 0 });
    }
  });
  let read = 0;
  const counting = {
    get: store.catalog.get.bind(store.catalog),
    *scan<T>(start: string, end: string) {
      for (const record of store.catalog.scan<T>(start, end)) {
        read++;
        yield record;
      }
    },
  };
  const { records } = pageOfObjects(counting, bucket(), { prefix: '', delimiter: '', marker: '', limit: 1000 });
  expect([records.length, read]).toEqual([1, 1]);
});

export default tap.start();

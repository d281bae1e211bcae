import fc from 'fast-check';
import { objectSpace, uploadSpace } from '../../ts/server/store/catalog-keys.js';
import { MemoryCatalog } from '../../ts/server/store/index.js';
import { scanPage } from '../../ts/server/store/scan-page.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { Bucket, openServer, outcome } from './open-server.js';

const inByteOrder = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));

tap.test("keys are listed in UTF-8 byte order, not in JavaScript's", async () => {
  const { put, keys } = await openServer();
  for (const key of ['😀', '～', 'z', 'é']) await put(key);
  expect(await keys()).toEqual(['z', 'é', '～', '😀']);
});

tap.test('with max-keys=1, each common prefix is on exactly one page of either listing', async () => {
  const { s3, put } = await openServer();
  for (const key of ['a', 'a/1', 'a/2', 'a0', 'b/1', 'b/c/2']) await put(key);
  for (const version of [1, 2]) {
    const pages = [];
    let next: string | undefined;
    do {
      const input = { Bucket, Delimiter: '/', MaxKeys: 1, Marker: next, ContinuationToken: next };
      const page = await (version === 1 ? s3.listObjects(input) : s3.listObjectsV2(input));
      pages.push([...(page.Contents ?? []), ...(page.CommonPrefixes ?? [])].map((entry) => entry.Key ?? entry.Prefix));
      next = page.NextMarker ?? page.NextContinuationToken;
      expect(page.IsTruncated).toEqual(next !== undefined);
    } while (next);
    expect(pages).toEqual([['a'], ['a/'], ['a0'], ['b/']]);
  }
});

tap.test('encoding-type=url encodes keys, prefixes, the delimiter and markers', async () => {
  const { s3, put } = await openServer();
  for (const key of ['é 1+x', 'é 2', 'é 3']) await put(key);
  const input = { Bucket, EncodingType: 'url', Prefix: 'é ', Delimiter: '+', MaxKeys: 2 } as const;
  const shared = {
    Prefix: '%C3%A9%20',
    Delimiter: '%2B',
    Contents: [{ Key: '%C3%A9%202' }],
    CommonPrefixes: [{ Prefix: '%C3%A9%201%2B' }],
  };
  const first = await s3.listObjects({ ...input, Marker: 'é' });
  expect(first).toMatchObject({ ...shared, Marker: '%C3%A9', NextMarker: '%C3%A9%202' });
  expect(await s3.listObjectsV2({ ...input, StartAfter: 'é' })).toMatchObject({ ...shared, StartAfter: '%C3%A9' });
});

tap.test('odd listing parameters get an empty page or a clear error', async () => {
  const { s3, put } = await openServer();
  await put('k');
  const list = (input: object) => s3.listObjectsV2({ Bucket, ...input });
  expect(await list({ MaxKeys: 0 })).toMatchObject({ KeyCount: 0, IsTruncated: false });
  expect(await list({ Prefix: 'k'.repeat(3000) })).toMatchObject({ KeyCount: 0 });
  expect(await list({ StartAfter: 'a'.repeat(3000), MaxKeys: 5000 })).toMatchObject({ KeyCount: 1, MaxKeys: 1000 });
  for (const input of [{ MaxKeys: -1 }, { ContinuationToken: 'made up' }, { EncodingType: 'rot13' }]) {
    expect(await outcome(list(input))).toEqual('400 InvalidArgument');
  }
});

tap.test('pages, put together, are what filtering and sorting every key would give', async () => {
  const text = (minLength: number, maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', '/', '\0', '\x01', '～', '😀'), minLength, maxLength });
  const inputs = fc.record({
    keys: fc.uniqueArray(text(1, 4), { maxLength: 40, size: 'max' }),
    query: fc.record({
      prefix: text(0, 1),
      delimiter: text(0, 2),
      marker: text(0, 3),
      limit: fc.integer({ min: 1, max: 4 }),
    }),
    shared: fc.boolean(),
  });
  const property = fc.asyncProperty(inputs, async ({ keys, query, shared }) => {
    const catalog = new MemoryCatalog();
    const space = shared ? uploadSpace(Bucket) : objectSpace(Bucket);
    await catalog.transact((transaction) => {
      for (const key of keys) {
        transaction.put(space.prefix(Buffer.from(key).toString('latin1')) + (shared ? '\0id' : ''), { key });
      }
    });
    const { prefix, delimiter } = query;
    const rolledUp = keys
      .filter((key) => key.startsWith(prefix))
      .map((key) => {
        const at = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
        return at < 0 ? key : key.slice(0, at + delimiter.length);
      });
    const listed: string[] = [];
    for (let marker: string | undefined = query.marker; marker !== undefined; ) {
      const page = scanPage(catalog, space, { ...query, marker });
      listed.push(...[...page.records.map((record) => record.key), ...page.commonPrefixes].sort(inByteOrder));
      marker = page.next?.marker;
    }
    expect(listed).toEqual(
      [...new Set(rolledUp)].filter((key) => inByteOrder(key, query.marker) > 0).sort(inByteOrder),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

tap.test('a page reads one record for each entry, however many keys lie under a common prefix', async () => {
  const catalog = new MemoryCatalog();
  const space = objectSpace(Bucket);
  let reads = 0;
  await catalog.transact((transaction) => {
    for (let index = 0; index < 5000; index++) {
      const key = `${index % 5}/${index}`;
      transaction.put(space.prefix(key), { key });
    }
  });
  const counting = {
    get: catalog.get.bind(catalog),
    *scan(start: string, end: string) {
      for (const record of catalog.scan(start, end)) {
        reads++;
        yield record;
      }
    },
  };
  const page = scanPage(counting, space, { prefix: '', delimiter: '/', marker: '', limit: 1000 });
  expect([page.commonPrefixes.length, reads]).toEqual([5, 5]);
});

export default tap.start();

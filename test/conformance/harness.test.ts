import { openStore } from '../../ts/storage/index.js';
import { fails } from '../../ts_tapbundle/conformance/checks.js';
import { conformance } from '../../ts_tapbundle/conformance/index.js';
import { runCases } from '../../ts_tapbundle/conformance/run-cases.js';
import { Session } from '../../ts_tapbundle/conformance/session.js';
import { measure, TIMINGS } from '../../ts_tapbundle/conformance/timings.js';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { mapPlugin } from './harness-plugin.mjs';

const never = () => new Promise(() => {});
const notPassed = (outcomes) => outcomes.filter(({ status }) => status !== 'passed');

/** Runs one made-up case, and resolves to what it threw. */
async function attempt(open, run, options = {}) {
  const session = new Session(open, options);
  const cleanUps = [];
  const thrown = await session.run('made.up', { run }, (cleanUp) => cleanUps.push(cleanUp)).catch((error) => error);
  for (const cleanUp of cleanUps) await cleanUp();
  await session.close();
  return thrown;
}

/** A provider on top of a store, with some methods replaced. */
function over(store, change) {
  return {
    capabilities: { ...store.capabilities, buckets: false },
    put: (key, body, options) => store.put(key, body, options),
    async get(key, options) {
      const object = await store.get(key, options);
      return { info: { ...object }, range: object.range, body: object, release: () => object.cancel() };
    },
    head: (key, options) => store.head(key, options),
    delete: (key, options) => store.delete(key, options),
    deleteMany: async (keys, options) => (await store.deleteMany(keys, options)).failed,
    list: (options) => store.list(options),
    copy: (from, to, options) => store.copy(from, to, options),
    presign: (key, options) => store.presign(key, options),
    publicUrl: (key) => store.publicUrl(key),
    abandonPut: (key, token) => store.abandonPut(key, token),
    close: async () => {},
    ...change(store),
  };
}

tap.test('a store, a provider, a plugin and a server fixture are all targets', async () => {
  const provider = async () => over(await openStore('memory:'), () => ({}));
  for (const open of [() => openStore('memory:'), provider, () => Object.freeze(mapPlugin()), fixtures.s3Server]) {
    expect(notPassed(await runCases(() => open(), { only: ['write.text', 's3cli.push-pull'] }))).toEqual([]);
  }
});

tap.test('what is no target, or a plugin without all its methods, is told so', async () => {
  expect((await attempt(() => undefined, never)).actual).toInclude(
    'a SmartFs provider or an s3Server fixture, but got undefined',
  );
  expect((await attempt(() => mapPlugin(() => ({ move: undefined })), never)).actual).toInclude('lacks move');
});

tap.test('a mistyped option is refused', async () => {
  expect(() => conformance('a', mapPlugin, { know: {} })).toThrow('no option "know"');
  expect(() => conformance('a', mapPlugin, { known: ['write.text'] })).toThrow('a reason for each case id');
  expect(() => conformance('a', mapPlugin, { known: { 'write.text': '' } })).toThrow('a reason for each case id');
});

tap.test("a plugin's own error stands for any code, but its wrong answer and a provider's error do not", async () => {
  const run = (store) => fails('the get', store.get('a'), 'NotFound');
  const refuse = () => Promise.reject(new Error('no'));
  expect(await attempt(() => mapPlugin(() => ({ readBuffer: refuse })), run)).toBeUndefined();
  const wrongAnswer = await attempt(() => mapPlugin(() => ({ readBuffer: async () => undefined })), run);
  expect(wrongAnswer.actual).toInclude('gave undefined');
  const provider = over(await openStore('memory:'), () => ({ get: refuse }));
  expect((await attempt(() => provider, run)).actual).toInclude('Unknown');
});

for (const [finding, change] of Object.entries({
  '(outside the prefix)': (page) => [...page, { ...page[0], key: 'elsewhere' }],
  "'a' more than once": (page) => [...page, ...page],
  "'a~', never written": (page) => page.map((object) => ({ ...object, key: `${object.key}~` })),
})) {
  tap.test(`a case that ignores its listing still reports ${finding}`, async () => {
    const provider = over(await openStore('memory:'), (store) => ({
      list: async (options) => ({ prefixes: [], objects: change((await store.list(options)).objects) }),
    }));
    const run = (store) => store.put('a', '').then(() => store.list());
    expect((await attempt(() => provider, run)).actual).toInclude(finding);
  });
}

tap.test('what a case writes to the raw plugin is deleted when it ends, with no need of a listing', async () => {
  let files: Map<string, unknown>;
  const plugin = mapPlugin((_, all) => {
    files = all;
    return { list: async () => [] };
  });
  const run = async (_, { raw }) => {
    await raw.plugin.write(raw.bucketName, `${raw.prefix}a`, 'x');
    await raw.plugin.move(raw.bucketName, `${raw.prefix}a`, `${raw.prefix}b`);
  };
  expect([await attempt(() => plugin, run), files.size]).toEqual([undefined, 0]);
});

tap.test('a call that hangs fails its case by name, and after three the rest are skipped', async () => {
  const outcomes = await runCases(() => mapPlugin(() => ({ move: never })), { only: ['copy'], patience: 200 });
  const failed = outcomes.filter(({ status }) => status === 'failed');
  expect(failed[0].error).toMatchObject({ message: expect.stringMatching(/^move\('/), actual: 'no answer for 0.2 s' });
  expect(failed.length).toBeLessThanOrEqual(3);
  expect(outcomes.at(-1).reason).toEqual('the store keeps hanging');
});

tap.test('an opening that hangs fails once', async () => {
  const outcomes = await runCases(never, { only: ['copy'], patience: 100 });
  expect(outcomes.filter(({ status }) => status !== 'skipped').map(({ error }) => error.actual)).toEqual([
    'no answer for 0.1 s',
  ]);
});

const swallow = (call, fallback) => call.catch(() => fallback);
for (const [bug, id, change] of [
  [
    'swallows a failed put',
    'faults.refused-put',
    (store) => ({ put: (key, body) => swallow(store.put(key, body), { key, size: 0, etag: 'x' }) }),
  ],
  [
    'takes a short download for the object',
    'faults.always-truncated-get-large',
    (store) => ({
      async get(key) {
        const [object, chunks] = [await store.get(key), []];
        const read = async () => {
          for await (const chunk of object) chunks.push(chunk);
        };
        await swallow(read());
        const body = Buffer.concat(chunks);
        return { info: { ...object, size: body.length }, body };
      },
    }),
  ],
  [
    'takes an error inside a 200 for a copy',
    'faults.error-in-200-move',
    (store) => ({ copy: (from, key) => swallow(store.copy(from, key), { key, size: 0, etag: 'x' }) }),
  ],
  [
    'gives an empty page for a failed listing',
    'faults.refused-list',
    (store) => ({ list: (options) => swallow(store.list(options), { objects: [], prefixes: [] }) }),
  ],
  [
    'drops the failures of a batch delete',
    'faults.refused-delete-many',
    (store) => ({ deleteMany: (keys) => store.deleteMany(keys).then(() => []) }),
  ],
  [
    'never sends the request that the fault waits for',
    'faults.reset-before-delete-many',
    (store) => ({ deleteMany: (keys) => Promise.all(keys.map((key) => store.delete(key))).then(() => []) }),
  ],
  [
    'asks twice for a head',
    'requests.head',
    (store) => ({ head: (key) => store.head(key).then(() => store.head(key)) }),
  ],
  [
    'copies by download and upload',
    'requests.copy',
    (store) => ({ copy: async (from, to) => store.put(to, await (await store.get(from)).bytes()) }),
  ],
  ['deletes nothing', 's3cli.rm', () => ({ delete: async () => {}, deleteMany: async () => [] })],
  ['copies nothing', 's3cli.copy', (store) => ({ copy: (from) => store.head(from) })],
  ['keeps the source of a move', 's3cli.move', () => ({ delete: async () => {}, deleteMany: async () => [] })],
  ['signs links without their headers', 's3cli.share', (store) => ({ presign: (key) => store.presign(key) })],
  [
    'lists one etag for everything',
    's3cli.sync-down',
    (store) => ({
      async list(options) {
        const page = await store.list(options);
        return { ...page, objects: page.objects.map((each) => ({ ...each, etag: 'e', lastModified: new Date(0) })) };
      },
    }),
  ],
]) {
  tap.test(`${id} catches a provider that ${bug}`, async () => {
    const { store, faults } = await fixtures.s3Server();
    const outcomeOf = async (each) => (await runCases(() => ({ store: over(store, each), faults }), { only: [id] }))[0];
    expect(await outcomeOf(() => ({}))).toEqual({ id, status: 'passed' });
    const { status, error } = await outcomeOf(change);
    expect([status, error?.cause]).toEqual(['failed', undefined]);
  });
}

tap.test('a timing gives its percentiles and samples, and on S3 what the server saw of one call', async () => {
  const s3 = await fixtures.s3Server();
  const timing = TIMINGS.find(({ id }) => id === 'put');
  let metrics = [];
  await attempt(
    () => s3,
    async (store, { traffic }) => (metrics = await measure(store, timing, traffic)),
  );
  const samples = metrics.filter(({ name }) => name === 'sample').map(({ value }) => value);
  const sorted = samples.toSorted((a, b) => a - b);
  const seen = s3.requests.totals({ operation: 'PutObject', key: /made\.up/ });
  expect(samples).toHaveLength(100);
  expect(Object.fromEntries(metrics.map(({ name, value }) => [name, value]))).toMatchObject({
    p50: sorted[49],
    p95: sorted[94],
    p99: sorted[98],
    requests: seen.count / 110,
    'request budget': 1,
    'bytes sent': seen.bytesIn / 110,
    'bytes received': 0,
  });
});

export default tap.start();

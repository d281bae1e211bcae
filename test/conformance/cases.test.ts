import { readFileSync } from 'node:fs';
import { openStore, StorageError } from '../../ts/storage/index.js';
import { NotApplicable } from '../../ts_tapbundle/conformance/case.js';
import { GROUPS } from '../../ts_tapbundle/conformance/cases/index.js';
import { Difference } from '../../ts_tapbundle/conformance/checks.js';
import { Session } from '../../ts_tapbundle/conformance/session.js';
import { measure, summarise, TIMINGS } from '../../ts_tapbundle/conformance/timings.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { caseDocs, DOCS_COMMAND, DOCS_PATH } from './case-docs.js';
import { FAULTS, withFault } from './faulty-providers.js';

const CASES = Object.entries(GROUPS).flatMap(([group, cases]) => cases.map((each) => [`${group}.${each.id}`, each]));
const caseOf = (id) => new Map(CASES).get(id);

/** Resolves to what the case threw, or to undefined if it passed. */
async function attempt(session, id, given = caseOf(id)) {
  let cleanUp: (() => Promise<void>) | undefined;
  const thrown = await session.run(id, given, (deferred) => (cleanUp = deferred)).catch((error) => error);
  await cleanUp?.();
  return thrown;
}

tap.test('every case has an id of its own and a rule of one sentence', async () => {
  expect(new Set(CASES.map(([id]) => id)).size).toEqual(CASES.length);
  for (const [id, { rule }] of CASES) {
    expect(id).toMatch(/^[a-z\d]+\.[a-z\d-]+$/);
    expect(rule).toMatch(/^[^\n]+\.$/);
  }
});

tap.test('the docs list every case as it is now', async () => {
  if (readFileSync(DOCS_PATH, 'utf8').replaceAll('\r\n', '\n') !== caseDocs()) {
    throw new Error(`docs/conformance-cases.md is stale. Run: ${DOCS_COMMAND}`);
  }
});

tap.test('a difference says what was checked, what was expected and what came', async () => {
  const [, id, fault] = FAULTS.find(([bug]) => bug === 'loses every page but the first');
  const { message, expected, actual } = await attempt(new Session(() => withFault(fault)), id);
  expect({ message, expected, actual }).toEqual({
    message: 'the keys listed with {}',
    expected: "1003 entries, with 'k1000' at index 1000",
    actual: '1000 entries, with undefined at index 1000',
  });
});

tap.test('a failed case cleans up, and the sweep spares what a faulty listing wrongly names', async () => {
  const provider = withFault((sound) => ({ list: (options) => sound.list({ ...options, prefix: '' }) }));
  await provider.put('precious', Buffer.from('x'), {});
  const session = new Session(() => provider);
  expect((await attempt(session, 'list.recursive')).actual).toInclude('(outside the prefix) precious');
  await session.sweep();
  expect((await provider.list({ prefix: '', limit: 10 })).objects.map(({ key }) => key)).toEqual(['precious']);
});

tap.test('the sweep names what a provider would not delete', async () => {
  const session = new Session(() => withFault(() => ({ delete: async () => {}, deleteMany: async () => [] })));
  await attempt(session, 'write.text');
  expect((await session.sweep().catch((error) => error)).actual).toInclude('write.text/a');
});

tap.test('a case that outlives its clean-up can write no more', async () => {
  const store = await openStore('memory:');
  let late: (() => Promise<unknown>) | undefined;
  await attempt(new Session(() => store), 'late', { run: async (sandbox) => (late = () => sandbox.put('a', 'x')) });
  await expect(late()).rejects.toThrow('The case has ended');
});

tap.test('a store that cannot be opened fails once, and the other cases do not apply', async () => {
  const session = new Session(() => Promise.reject(new Error('no route')));
  expect((await attempt(session, 'write.text')).actual).toEqual('Error: no route');
  expect(await attempt(session, 'write.empty')).toBeInstanceOf(NotApplicable);
});

tap.test('a store that stops answering fails the call that met it, and the later cases do not apply', async () => {
  const gone = () => Promise.reject(new StorageError('Unavailable', 'Refused.'));
  const session = new Session(() => withFault(() => ({ get: gone, head: gone })));
  expect(await attempt(session, 'read.range-suffix')).toMatchObject({
    message: "get('a', { range: { suffix: 3 } })",
    actual: 'Unavailable: Refused.',
  });
  expect((await attempt(session, 'write.text')).message).toEqual(
    'the store stopped answering during read.range-suffix',
  );
});

tap.test('percentiles are by nearest rank, and throughput comes from the time spent', async () => {
  const times = Array.from({ length: 20 }, (_, index) => 20 - index);
  expect(summarise(times).map(({ value }) => value)).toEqual([10, 19, 20_000 / 210]);
  expect(summarise([250, 250], 2 * 1024 * 1024)[2]).toMatchObject({ name: 'throughput', value: 8, unit: 'MiB/s' });
});

tap.test('a wrong answer is not timed as a fast one', async () => {
  const session = new Session(() => withFault(() => ({ list: async () => ({ objects: [], prefixes: [] }) })));
  const run = (store) =>
    measure(
      store,
      TIMINGS.find(({ id }) => id === 'list'),
    );
  expect(await attempt(session, 'timing.list', { run })).toBeInstanceOf(Difference);
});

export default tap.start();

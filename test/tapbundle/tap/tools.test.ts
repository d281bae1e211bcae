import { expect, tap } from '../../../ts_tapbundle/index.js';
import { runInProcess, throws } from './run-in-process.js';

tap.test('later tests can wait for a test and its result', async () => {
  const handles = [];
  await runInProcess((t) => {
    handles.push(
      t.test('a', () => 7),
      t.test('b', throws('no')),
      t.skip.test('c'),
    );
    expect(handles[0].status).toEqual('pending');
  });
  const ended = await Promise.all(handles.map((handle) => handle.testPromise));
  expect(ended.map((handle) => handle.status)).toEqual(['success', 'error', 'skipped']);
  expect(await Promise.all(handles.map((handle) => handle.testResultPromise))).toEqual([7, new Error('no'), undefined]);
});

tap.test('context outlives an attempt, while testData and metrics do not', async () => {
  const run = await runInProcess((t) => {
    t.beforeEach((tools) => (tools.testData.hooks = (tools.testData.hooks ?? 0) + 1));
    t.test('a', ({ retry, context, metric, testData }) => {
      retry(5);
      context.set('attempt', (context.get('attempt') ?? 0) + 1);
      metric('hooks', testData.hooks, 'calls');
      expect(context.get('attempt')).toEqual(3);
    });
    t.test('b', ({ context }) => expect(context.get('attempt')).toEqual(3));
  });
  expect(run.verdicts).toEqual(['pass', 'pass']);
  expect(run.tests[0]).toMatchObject({ retry: 2, metrics: [{ name: 'hooks', value: 1, unit: 'calls' }] });
});

tap.test('values can be taken out of the context', async () => {
  const sizes = [];
  await runInProcess((t) =>
    t.test('a', ({ context }) => {
      context.set('a', 1);
      context.set('b', 2);
      sizes.push(context.delete('a'), context.get('a'), context.get('b'));
      context.clear();
      sizes.push(context.get('b'));
    }),
  );
  expect(sizes).toEqual([true, undefined, 2, undefined]);
});

tap.test('skipIf skips only when its condition holds', async () => {
  const run = await runInProcess((t) => t.test.each([true, false])('%s', (when, tools) => tools.skipIf(when, 'why')));
  expect(run.verdicts).toEqual(['skip', 'pass']);
});

tap.test('delayForRandom waits at least its minimum', async (tools) => {
  const start = performance.now();
  await tools.delayForRandom(5, 10);
  expect(performance.now() - start).toBeGreaterThanOrEqual(5);
});

tap.test('a metric that is no number is refused', (tools) => {
  expect(() => tools.metric('rate', 0 / 0, 'B/s')).toThrow('"rate" must be a finite number');
});

tap.test('fixtures are made afresh from their factory', async (tools) => {
  tap.defineFixture('user', (data) => ({ id: 0, role: 'guest', ...data }));
  expect(await tools.fixture('user', { id: 1 })).toEqual({ id: 1, role: 'guest' });
  expect(await tools.factory('user').create()).toEqual({ id: 0, role: 'guest' });
  expect((await tools.factory('user').createMany(2, (id) => ({ id }))).map((user) => user.id)).toEqual([0, 1]);
  await expect(tools.fixture('usr')).rejects.toThrow('Defined so far: user');
});

const snapshotOf = (value) => (t) => t.test('a', (tools) => tools.matchSnapshot(value));

tap.test('new snapshots go to the host, under names that stay apart', async () => {
  const run = await runInProcess((t) => {
    t.test('a', ({ matchSnapshot }) => [matchSnapshot(1), matchSnapshot(2, 'named'), matchSnapshot(3)]);
    snapshotOf(4)(t);
    t.test('failing', ({ matchSnapshot }) => t.fail(matchSnapshot(5)));
  });
  expect(run.contents('snapshot')).toEqual([
    { name: 'a #1', value: '1' },
    { name: 'a: named', value: '2' },
    { name: 'a #2', value: '3' },
    { name: 'a (2) #1', value: '4' },
  ]);
});

tap.test.each([
  ['matches', {}, { 'a #1': '1' }, 'pass', 0],
  ['differs', {}, { 'a #1': '2' }, 'fail', 0],
  ['differs and may be updated', { updateSnapshots: true }, { 'a #1': '2' }, 'pass', 1],
  ['is missing and may not be added', { forbidNewSnapshots: true }, {}, 'fail', 0],
])('a snapshot that %s is judged and stored accordingly', async (_, options, stored, verdict, sent) => {
  const run = await runInProcess(snapshotOf(1), options, stored);
  expect([run.verdicts[0], run.contents('snapshot').length]).toEqual([verdict, sent]);
});

tap.test('a differing snapshot reports both values', async () => {
  const run = await runInProcess(snapshotOf(1), {}, { 'a #1': '2' });
  expect(run.tests[0].errors[0]).toMatchObject({ expected: '2', actual: '1' });
});

export default tap.start();

import assert from 'node:assert';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { never, runInProcess, throws } from './run-in-process.js';

const later = (value) => new Promise((resolve) => setTimeout(resolve, 1, value));
const unreadable = {
  get message() {
    throw new Error('unreadable');
  },
};
const circular = new Error('loop');
circular.cause = new Error('back', { cause: circular });

tap.test.each([
  ['rejects with undefined', () => Promise.reject(), 'undefined'],
  ['throws a string', () => Promise.reject('plain text'), 'plain text'],
  ['throws what cannot be read', () => Promise.reject(unreadable), 'throws when it is read'],
  ['throws an error that causes itself', () => Promise.reject(circular), 'loop'],
  ['throws an AggregateError', () => Promise.any([Promise.reject(new Error('inner'))]), '- inner'],
  ['leaves a rejection unhandled', () => void Promise.reject(new Error('boom')), 'Unhandled rejection: boom'],
  ['waits for a timer that throws', () => new Promise(() => setTimeout(throws('boom'))), 'Uncaught exception: boom'],
  ['does not await an assertion', () => void expect(later(1)).rejects.toThrow(), 'not awaited'],
  ['outlasts a timeout that it set itself', (tools) => never(tools.timeout(1)), 'timed out after 1ms'],
  ['swallows a skip and then fails', (tools) => later().then(tools.skip).catch(throws('boom')), 'boom'],
])('a test that %s fails, and the next one runs', async (_, body, message) => {
  const run = await runInProcess((t) => [t.test('a', body), t.test('b', () => {})]);
  expect(run).toMatchObject({ verdicts: ['fail', 'pass'], fileErrors: [] });
  expect(run.tests[0].errors[0].message).toInclude(message);
});

tap.test('compared values travel as text, also those of node:assert', async () => {
  const run = await runInProcess((t) => {
    t.test('a', () => expect(1).toEqual(2));
    t.test('b', () => assert.strictEqual(1, 2));
  });
  for (const { errors } of run.tests) expect(errors[0]).toMatchObject({ actual: '1', expected: '2' });
});

tap.test('an assertion whose failure the test caught does not count', async () => {
  const run = await runInProcess((t) =>
    t.test('a', (tools) => tools.returnError(() => expect(later(1)).resolves.toEqual(2))),
  );
  expect(run).toMatchObject({ verdicts: ['pass'], fileErrors: [] });
});

tap.test('an assertion that is not awaited outside a test function fails the file', async () => {
  const run = await runInProcess((t) => {
    expect(later(1)).resolves.toEqual(2);
    t.afterEach(() => void expect(later(1)).resolves.toEqual(2));
    t.test('a', () => {});
  });
  expect(run.fileErrors).toHaveLength(2);
});

tap.test('of two parallel tests, the one that caused a rejection fails', async () => {
  const run = await runInProcess((t) => {
    t.testParallel('a', () => never(later().then(throws('boom'))));
    t.testParallel('b', () => first.testPromise);
    const first = t.testParallel('c', () => never(later().then(throws('bang'))));
  });
  expect(run.tests.map(({ errors }) => errors[0]?.message)).toEqual([
    'Unhandled rejection: boom',
    undefined,
    'Unhandled rejection: bang',
  ]);
});

tap.test('an error from a test that has ended fails the file and names that test', async (tools) => {
  const resume = tools.defer();
  let culprit: unknown;
  const run = await runInProcess((t) => {
    culprit = t.test('a', () => void resume.promise.then(throws('boom')));
    t.test('b', () => later(resume.resolve()));
  });
  expect(run.verdicts).toEqual(['pass', 'pass']);
  expect(run.fileErrors).toEqual(['Unhandled rejection from the test "a", after it had ended: boom']);
  expect(culprit.status).toEqual('errorAfterSuccess');
});

tap.test('what a timed-out test throws later harms no other test', async (tools) => {
  const resume = tools.defer();
  const run = await runInProcess((t) => {
    t.timeout(1).test('a', () => resume.promise.then(throws('late')));
    t.test('b', () => later(resume.resolve()));
  });
  expect(run).toMatchObject({ verdicts: ['fail', 'pass'], fileErrors: [] });
  expect(run.tests[0].errors).toEqual([{ name: 'TimeoutError', message: 'The test timed out after 1ms.' }]);
});

tap.test('a test that blocks past its timeout fails', async () => {
  const block = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  const run = await runInProcess((t) => [
    t.settings({ timeout: 2 }),
    t.test('a', block),
    t.timeout(0).test('b', block),
  ]);
  expect(run.verdicts).toEqual(['fail', 'pass']);
});

tap.test('a skip holds when it is caught or comes from a timer', async () => {
  const run = await runInProcess((t) => {
    t.test('a', (tools) => later('why').then(tools.skip).catch(later));
    t.test('b', (tools) => never(setTimeout(tools.skip)));
    t.test('c', (tools) => tools.returnError(tools.skip).then(throws('went on')));
  });
  expect(run).toMatchObject({ verdicts: ['skip', 'skip', 'skip'], fileErrors: [] });
});

tap.test('todo and allowFailure excuse the test function, but not a hook', async () => {
  const run = await runInProcess((t) => {
    t.test('a', (tools) => t.fail(tools.todo('soon')));
    t.test('b', (tools) => t.fail(tools.allowFailure()));
    t.test('c', (tools) => tools.allowFailure());
    t.describe('d', () => [t.afterEach(throws('boom')), t.test('e', (tools) => tools.allowFailure())]);
  });
  expect(run.verdicts).toEqual(['todo', 'todo', 'pass', 'fail']);
});

export default tap.start();

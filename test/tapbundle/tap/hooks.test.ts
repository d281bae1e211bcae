import { expect, tap } from '../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../ts_tapbundle/tap/index.js';
import { never, runInProcess, throws } from './run-in-process.js';

function recorder() {
  const order = [];
  return { order, note: (name) => () => void order.push(name) };
}

tap.test('hooks and cleanups run from the outside in, then from the inside out', async () => {
  const { order, note } = recorder();
  await runInProcess((t) => {
    onScopeEnd(note('file cleanup'));
    t.postTask('p', note('post'));
    t.afterAll(note('afterAll'));
    t.settings({ afterEach: (name, passed) => order.push(`${name} ${passed}`) });
    t.beforeAll(() => onScopeEnd(note('beforeAll cleanup')));
    t.preTask('p', note('pre'));
    t.describe('a', () => {
      t.test('b', () => [onScopeEnd(note('first')), onScopeEnd(note('second')), note('test')()]);
      t.beforeAll(note('inner beforeAll'));
      t.beforeEach(note('inner before'));
      t.afterEach(note('inner after'));
    });
    t.beforeEach(note('before'));
  });
  expect(order.join(', ')).toEqual(
    'pre, inner beforeAll, before, inner before, test, inner after, a > b true, second, first, ' +
      'afterAll, post, beforeAll cleanup, file cleanup',
  );
});

tap.test.each([
  ['beforeEach', 'afterEach', ['after', 'after']],
  ['beforeAll', 'afterAll', ['after']],
])('a failing %s fails its tests with its error, and %s still runs', async (before, after, expected) => {
  const { order, note } = recorder();
  const run = await runInProcess((t) => {
    t.describe('a', () => {
      t[before](throws('boom'));
      t[before](note('second hook'));
      t[after](note('after'));
      t.test('b', note('ran'));
      t.describe('c', () => t.test('d', note('ran')));
    });
    t.test('e', () => {});
  });
  expect([run.verdicts, order]).toEqual([['fail', 'fail', 'pass'], expected]);
  expect(run.tests[1].errors[0].message).toEqual(`${before} failed: boom`);
});

tap.test('every error of a test, its afterEach hooks and its cleanups is reported', async () => {
  const run = await runInProcess((t) => {
    t.afterEach(throws('two'));
    t.test('a', () => [onScopeEnd(throws('three')), t.fail('one')]);
  });
  const messages = run.tests[0].errors.map((error) => error.message);
  expect(messages).toEqual(['one', 'afterEach failed: two', 'A cleanup failed: three']);
});

tap.test('a failing afterAll, postTask or file cleanup fails the file', async () => {
  const run = await runInProcess((t) => {
    onScopeEnd(throws('c'));
    t.afterAll(throws('a'));
    t.postTask('tidy', throws('b'));
    t.test('x', () => {});
  });
  expect(run.fileErrors).toEqual(['afterAll failed: a', 'postTask "tidy" failed: b', 'A cleanup failed: c']);
});

tap.test('a block whose tests are all skipped runs no hooks', async () => {
  const run = await runInProcess((t) => [t.beforeAll(throws('ran')), t.afterAll(throws('ran')), t.skip.test('a')]);
  expect(run).toMatchObject({ verdicts: ['skip'], fileErrors: [] });
});

tap.test('a skip in beforeAll skips the block', async () => {
  const run = await runInProcess((t) => [t.beforeAll((tools) => tools.skip('no db')), t.test('a', throws('ran'))]);
  expect(run.tests[0].directive).toEqual({ type: 'skip', reason: 'no db' });
});

tap.test('parallel tests overlap, own their cleanups, and end before afterAll', async (tools) => {
  const { order, note } = recorder();
  const secondBegan = tools.defer();
  await runInProcess((t) => {
    t.afterAll(note('afterAll'));
    const first = t.testParallel('a', () => secondBegan.promise.then(() => onScopeEnd(note('a cleanup'))));
    t.parallel().test('b', async () => {
      secondBegan.resolve();
      await first.testPromise;
      order.push('b');
    });
  });
  expect(order).toEqual(['a cleanup', 'b', 'afterAll']);
});

tap.test('maxConcurrency limits the parallel tests', async () => {
  let running = 0;
  let most = 0;
  await runInProcess((t) => {
    t.settings({ maxConcurrency: 2 });
    t.testParallel.each([1, 2, 3, 4, 5])('%d', async (_, tools) => {
      most = Math.max(most, ++running);
      await tools.delayFor(1);
      running--;
    });
  });
  expect(most).toEqual(2);
});

tap.test('a timed-out test is cleaned up, and a cleanup that it adds later runs at once', async (tools) => {
  const { order, note } = recorder();
  const resume = tools.defer();
  await runInProcess((t) => {
    t.timeout(1).test('a', async () => {
      onScopeEnd(note('early'));
      await resume.promise;
      onScopeEnd(note('late'));
      await never();
    });
    t.test('b', async () => {
      resume.resolve();
      await resume.promise;
      order.push('b');
    });
  });
  expect(order).toEqual(['early', 'late', 'b']);
});

export default tap.start();

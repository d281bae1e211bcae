import { expect, tap } from '../../../ts_tapbundle/index.js';
import { runInProcess, throws } from './run-in-process.js';

const pass = () => {};
const namesOf = (run) => run.tests.map((test) => test.description);

tap.test('the host is told the plan, each attempt and the end', async () => {
  const run = await runInProcess((t) => {
    t.describe('a', () => t.describe('b', () => t.test('c # SKIP\n', pass)));
    t.retry(1).test('d', throws('no'));
  });
  expect(run.contents('plan')).toEqual([{ start: 1, end: 2 }]);
  expect(run.contents('event').map(({ eventType, data }) => [eventType, data])).toEqual([
    ['file:plan', { tests: ['a > b > c # SKIP\n', 'd'] }],
    ['test:started', { testNumber: 1, attempt: 1 }],
    ['test:started', { testNumber: 2, attempt: 1 }],
    ['test:started', { testNumber: 2, attempt: 2 }],
  ]);
  expect([run.verdicts, run.finishes]).toEqual([['pass', 'fail'], 1]);
});

tap.test('modifiers chain in any order and pass from a describe block to its tests', async () => {
  const run = await runInProcess((t) => {
    t.tags('db').describe('a', () => t.priority('high').tags('slow', 'db').test('b', pass));
    t.retry(1).skip.describe('c', () => t.test('d', throws('ran')));
    t.todo.timeout(5).testParallel('e');
  });
  expect(run.tests[0]).toMatchObject({ tags: ['db', 'slow'], priority: 'high' });
  expect(run.verdicts).toEqual(['pass', 'skip', 'todo']);
});

tap.test.each([
  [{ tags: ['x', 'slow'] }, ['pass', 'skip'], 'not tagged x or slow'],
  [{ grep: '^a > ' }, ['pass', 'skip'], 'does not match /^a > /'],
])('%j reports the other tests as skipped', async (options, verdicts, reason) => {
  const run = await runInProcess((t) => {
    t.describe('a', () => t.tags('slow').test('b', pass));
    t.test('c', throws('ran'));
  }, options);
  expect([run.verdicts, run.tests[1].directive.reason]).toEqual([verdicts, reason]);
});

tap.test('only skips the others, and fails the file where it is forbidden', async () => {
  const define = (t) => {
    t.test('a', throws('ran'));
    t.only.test('b', pass);
  };
  expect(await runInProcess(define)).toMatchObject({ verdicts: ['skip', 'pass'], fileErrors: [] });
  expect((await runInProcess(define, { forbidOnly: true })).fileErrors[0]).toInclude('"b"');
});

tap.test('bail skips what follows a failure, and after-hooks still run', async () => {
  let cleaned = false;
  const define = (t) => {
    t.afterAll(() => (cleaned = true));
    t.test('a', throws('no'));
    t.test('b', pass);
  };
  expect([(await runInProcess(define, { bail: true })).verdicts, cleaned]).toEqual([['fail', 'skip'], true]);
});

tap.test('each makes a test or a block of every row', async () => {
  const seen = [];
  const run = await runInProcess((t) => {
    t.test.each([[1, '%s']])('%# %i %s 100%%', (a, b, tools) => seen.push(a, b, typeof tools.skip));
    t.describe.each([{ user: { id: 7 } }])('$user.id costs $5 $other', (row) => t.test('x', () => seen.push(row)));
  });
  expect(namesOf(run)).toEqual(['0 1 %s 100%', '7 costs $5 $other > x']);
  expect(seen).toEqual([1, '%s', 'function', { user: { id: 7 } }]);
});

tap.test('tests that an async describe body registers late keep their place and hooks', async () => {
  const order = [];
  const run = await runInProcess((t) => {
    t.describe('a', async () => {
      await new Promise((resolve) => setTimeout(resolve));
      t.beforeEach(() => order.push('hook'));
      t.test('b', () => order.push('b'));
    });
    t.test('c', () => order.push('c'));
  });
  expect([namesOf(run), order]).toEqual([
    ['a > b', 'c'],
    ['hook', 'b', 'c'],
  ]);
});

tap.test('a second start runs nothing again', async () => {
  let runs = 0;
  const run = await runInProcess((t) => {
    t.test('a', () => runs++);
    return Promise.all([t.start(), t.start()]);
  });
  expect([runs, run.finishes, run.contents('plan').length]).toEqual([1, 1, 1]);
});

tap.test('start rejects after a failure only under throwOnError', async () => {
  await runInProcess(async (t) => {
    t.test('a', throws('no'));
    await t.start();
    await expect(t.start({ throwOnError: true })).rejects.toThrow('1 failure');
  }).then((run) => expect(run.verdicts).toEqual(['fail']));
});

tap.test.each([
  ['no tests', pass, 'no tests'],
  ['a describe body that throws', (t) => t.describe('a', throws('boom')), 'describe "a" failed: boom'],
  ['a describe body that rejects', (t) => t.describe('a', async () => t.fail('boom')), 'describe "a" failed: boom'],
  ['a test inside a test', (t) => t.test('a', () => void t.test('b', pass)), '"b" was registered after tap.start()'],
  ['a hook after the start', (t) => [t.test('a', pass), t.start(), t.afterEach(pass)], 'afterEach hook was registered'],
  ['a stop with a code', (t) => t.test('a', () => t.stopForcefully(3)), 'code 3'],
])('a file with %s fails', async (_, define, message) => {
  expect((await runInProcess(define)).fileErrors[0]).toInclude(message);
});

tap.test('stopForcefully lets its caller pass, and fails the tests after it', async () => {
  const run = await runInProcess((t) => {
    t.test('a', () => t.stopForcefully());
    t.test('b', pass);
  });
  expect([run.verdicts, run.contents('event').at(-1).eventType]).toEqual([['pass', 'fail'], 'file:stop']);
});

tap.test.each([
  [
    'a generator as a body',
    (t) =>
      t.test('a', function* () {
        yield;
      }),
    'not a generator',
  ],
  ['a test without a body', (t) => t.test('a'), 'must be a function'],
  ['options before the body', (t) => t.test('a', { timeout: 5 }, pass), 'tap.timeout(ms)'],
  ['a timeout in words', (t) => t.timeout('5s'), 'milliseconds'],
  ['an empty table', (t) => t.test.each([])('a', pass), 'at least one row'],
  ['a negative setting', (t) => t.settings({ retries: -1 }), '"retries"'],
])('%s is refused at once', async (_, define, message) => {
  await expect(runInProcess(define)).rejects.toThrow(message);
});

tap.test('a setting that means nothing gets a note', async () => {
  const run = await runInProcess((t) => [t.settings({ timout: 5 }), t.test('a', pass)]);
  expect(run.contents('comment')[0]).toInclude('"timout" has no effect');
});

export default tap.start();

import { executionAsyncId } from 'node:async_hooks';
import { expect, tap } from '../../../../ts_tapbundle/index.js';
import { onScopeEnd } from '../../../../ts_tapbundle/tap/index.js';
import { never, runInProcess, throws } from '../run-in-process.js';

const QUICK = { time: 4 };
const pass = () => {};
const failsAt = (call, fail) => () => (--call === 0 ? fail() : undefined);
const messagesOf = (run) => run.tests.map(({ errors }) => errors.map(({ message }) => message).join('; '));

tap.test('a benchmark reports samples beside a whole number of milliseconds', async () => {
  const [result] = (await runInProcess((t) => t.bench('a', Math.random, QUICK))).tests;
  expect([result.ok, result.benchmark, Number.isInteger(result.time)]).toEqual([true, true, true]);
  const { samples, reference, batchSize } = result.measurement;
  expect(samples.length).toBeGreaterThanOrEqual(3);
  expect(Math.min(...samples, ...reference, batchSize)).toBeGreaterThan(0);
});

tap.test('hooks and set-ups nest, and hand their values on', async () => {
  const log = [];
  let made = 0;
  await runInProcess(
    (t) => {
      t.beforeEach(() => log.push('before'));
      t.afterEach(() => log.push('after'));
      t.bench('a', (input, tools) => log.push(`call ${input} ${typeof tools.metric}`), {
        setup: async () => 's',
        setupEach: async (shared) => `${shared}${++made}`,
        teardownEach: async (input) => log.push(`drop ${await input}`),
        teardown: (shared) => log.push(`teardown ${shared}`),
      });
    },
    { proveBenchmarks: true },
  );
  expect(log.join(', ')).toEqual('before, call s1 function, drop s1, call s2 function, drop s2, teardown s, after');
});

tap.test('set-up and tear-down are outside the timed part, and an awaited call is inside', async (tools) => {
  const waits = [];
  const wait = async () => {
    const start = performance.now();
    await tools.delayFor(3);
    waits.push(performance.now() - start);
  };
  const run = await runInProcess((t) =>
    t.bench('a', () => tools.delayFor(1), { setupEach: wait, teardownEach: wait, time: 0, minSamples: 20 }),
  );
  const { time, measurement } = run.tests[0];
  const sum = (values) => values.reduce((a, b) => a + b);
  expect(Math.min(...measurement.samples)).toBeGreaterThanOrEqual(1);
  expect(time + 1).toBeGreaterThan(sum(measurement.samples) * measurement.batchSize + sum(waits));
});

tap.test('each benchmark is called from a loop of its own', async () => {
  const sources = [];
  const note = () => {
    const { prepareStackTrace } = Error;
    Error.prepareStackTrace = (_, [, caller]) => caller.getScriptHash();
    const { stack } = new Error();
    Error.prepareStackTrace = prepareStackTrace;
    sources.push(stack);
  };
  await runInProcess((t) => [t.bench('a', note), t.bench('b', note)], { proveBenchmarks: true });
  expect(sources).toHaveLength(4);
  expect(sources[1]).not.toEqual(sources[3]);
});

tap.test('a sync function is not awaited, and async calls do not overlap', async () => {
  let [pending, mostPending, running, mostRunning] = [0, 0, 0, 0];
  const queues = () => {
    mostPending = Math.max(mostPending, ++pending);
    queueMicrotask(() => pending--);
  };
  const waits = async () => {
    mostRunning = Math.max(mostRunning, ++running);
    await null;
    running--;
  };
  await runInProcess((t) => [t.bench('a', queues, { time: 40 }), t.bench('b', waits, QUICK)]);
  expect(mostPending).toBeGreaterThan(1);
  expect(mostRunning).toEqual(1);
});

tap.test('whatever fails is reported once, without a measurement, and the tear-down still runs', async () => {
  let teardowns = 0;
  const options = { ...QUICK, teardown: () => teardowns++ };
  const rejects = failsAt(4, throws('rejected'));
  const run = await runInProcess((t) => {
    t.bench('a', throws('first'), options);
    t.bench('b', failsAt(4, throws('later')), options);
    t.bench('c', async () => rejects(), options);
    t.bench('d', pass, { ...options, setupEach: failsAt(4, throws('setupEach')) });
    t.bench('e', throws('call'), { ...options, teardownEach: throws('hidden') });
    t.bench('f', () => expect.soft(1).toEqual(2), options);
    t.bench(
      'g',
      failsAt(4, async () => {}),
      options,
    );
    t.bench(
      'h',
      failsAt(2, () => void Promise.reject(new Error('stray'))),
      options,
    );
    t.bench('i', pass, { ...options, setup: throws('setup') });
    t.bench('j', pass, { ...QUICK, teardown: throws('last') });
  });
  expect(messagesOf(run)).toEqual([
    ...['first', 'later', 'rejected', 'setupEach', 'call'],
    expect.stringMatching(/^[^;]*equal[^;]*$/),
    expect.stringContaining('Make it async'),
    ...['Unhandled rejection: stray', 'setup', 'teardown failed: last'],
  ]);
  expect(run.tests.filter(({ measurement }) => measurement)).toEqual([]);
  expect([teardowns, run.fileErrors]).toEqual([8, []]);
});

tap.test('a timeout ends the calls and runs the tear-down', async (tools) => {
  let calls = 0;
  const atTeardown = [];
  const options = { time: 600_000, teardown: () => atTeardown.push(calls) };
  const run = await runInProcess((t) => {
    t.timeout(10).bench('a', never, options);
    t.timeout(10).bench('b', () => calls++, options);
    t.timeout(10).bench('c', (tools) => tools.delayFor(0).then(() => void 0), options);
  });
  await tools.delayFor(0);
  expect(messagesOf(run)).toEqual(Array(3).fill('The test timed out after 10ms.'));
  expect(atTeardown).toEqual([0, calls, calls]);
});

tap.test('a set-up that outlives its timeout is torn down, and nothing is called', async (tools) => {
  const made = tools.defer();
  const log = [];
  await runInProcess((t) => {
    t.timeout(1).bench('a', () => log.push('call'), {
      setup: () => made.promise,
      teardown: (value) => log.push(value),
    });
    t.test('b', () => made.resolve('late'));
  });
  expect(log).toEqual(['late']);
});

tap.test('modifiers, filters and describe apply as to any test', async () => {
  const define = (t) => {
    t.skip.bench('a');
    t.todo.bench('b');
    t.tags('fast').describe('block', () => t.retry(1).bench('c', failsAt(2, throws('once')), QUICK));
    t.tags('fast').bench('d', (tools) => tools.skip(), QUICK);
    t.bench('e', throws('filtered out'));
  };
  const run = await runInProcess(define, { tags: ['fast'] });
  expect(run.tests.map(({ ok, measurement }) => [ok, !!measurement])).toEqual(
    [false, false, true, false, false].map((is) => [true, is]),
  );
  expect(run.tests[2]).toMatchObject({ description: 'block > c', retry: 1 });
  const only = await runInProcess((t) => [t.test('a', throws('no')), t.only.bench('b', pass, QUICK)]);
  expect(only.verdicts).toEqual(['skip', 'pass']);
});

tap.test('a benchmark runs alone, even among parallel tests', async () => {
  const log = new Set();
  await runInProcess((t) =>
    t.parallel().describe('block', () => {
      t.test('a', (tools) => tools.delayFor(5).then(() => log.add('a')));
      t.bench('b', () => log.add('b'), { ...QUICK, teardown: () => log.add('b ended') });
      t.test('c', () => log.add('c'));
    }),
  );
  expect([...log]).toEqual(['a', 'b', 'b ended', 'c']);
});

tap.test('promises are not tracked while it is timed, and are again afterwards', async () => {
  const ids = new Set();
  const log = [];
  const tracked = async () => {
    await null;
    return executionAsyncId();
  };
  const once = failsAt(1, () => onScopeEnd(() => log.push('cleanup')));
  const run = await runInProcess((t) => {
    t.bench('a', async () => [once(), ids.add(new Set([await tracked(), await tracked()]).size)], QUICK);
    t.timeout(1).bench('b', never);
    t.test('c', async (tools) => {
      log.push('c');
      await tools.delayFor(0);
      setTimeout(throws('mine'));
      await never();
    });
  });
  expect([...ids]).toEqual([1]);
  expect(log).toEqual(['cleanup', 'c']);
  expect(messagesOf(run)[2]).toEqual('Uncaught exception: mine');
});

tap.test('metrics and snapshots come from the set-up and the first call alone', async () => {
  let calls = 0;
  const run = await runInProcess((t) => {
    t.afterEach((tools) => tools.metric('total', 9));
    const call = (_, tools) => [tools.metric('call', ++calls, 'requests'), tools.matchSnapshot(calls)];
    t.bench('a', call, { ...QUICK, setup: (tools) => tools.metric('size', 3, 'B', { better: 'higher' }) });
    t.bench('b', pass, { ...QUICK, teardown: (_, tools) => tools.metric('calls', calls) });
  });
  expect(run.tests[0].metrics).toEqual([
    { name: 'size', value: 3, unit: 'B', better: 'higher' },
    { name: 'call', value: 1, unit: 'requests' },
    { name: 'total', value: 9, unit: '', exact: false },
  ]);
  expect(run.contents('snapshot')).toHaveLength(1);
  expect(messagesOf(run)[1]).toInclude('whose number varies');
});

tap.test.each([
  [[1, pass], "A benchmark's name must be a string"],
  [['a'], 'The body of the benchmark "a" must be a function'],
  [['a', QUICK, pass], 'The body of the benchmark "a" must be a function'],
  [['a', function* () {}], 'not a generator'],
  [['a', pass, 500], 'The options of the benchmark "a" must be an object, but is 500'],
  [['a', pass, { setUp: pass }], 'has no option "setUp". The options are time, warmup'],
  [['a', pass, { time: '1s' }], '"time" of the benchmark "a" must be a number of milliseconds'],
  [['a', pass, { warmup: Infinity }], 'from 0 to 600,000'],
  [['a', pass, { minSamples: 0 }], 'a whole number from 1'],
  [['a', pass, { setup: {} }], 'must be a function'],
])('bad arguments are refused: %#', async (args, message) => {
  await runInProcess((t) => expect(() => t.bench(...args)).toThrow(message));
});

tap.test("a metric's options are checked", ({ metric }) => {
  expect(() => metric('a', 1, '', { better: 'more' })).toThrow('must be "higher" or "lower"');
  expect(() => metric('a', 1, '', { exact: 0 })).toThrow('must be true or false');
  expect(() => metric('a', 1, '', { higher: true })).toThrow('has no option "higher"');
});

export default tap.start();

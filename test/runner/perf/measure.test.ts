import { existsSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { measureAgainst, measureAlone } from '../../../ts/runner/perf/measure/index.js';
import { isInDoubt, steadierPart } from '../../../ts/runner/perf/measure/is-in-doubt.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { untilGone } from '../processes.js';
import { makeProject, tapFile } from '../project.js';

/** `log` appends a line to a file that both versions share, and does nothing in the proving run. */
const PRELUDE = `import fs from 'node:fs';
const { LOG } = process.env;
const log = (text) => LOG && fs.appendFileSync(LOG, text + '\\n');
const spin = (ms) => { for (const end = performance.now() + ms; performance.now() < end; ); };
const quick = { time: 20, warmup: 0 };`;

async function prove(body, name = 'a.test.ts') {
  const { cwd, run } = makeProject({ [`test/${name}`]: tapFile(name.includes('chromium') ? body : PRELUDE + body) });
  return { cwd, outcome: await run({ proveBenchmarks: true }) };
}

async function against(baseBody, nextBody, options = {}, name = undefined) {
  const [base, next] = await Promise.all([prove(baseBody, name), prove(nextBody, name)]);
  const LOG = join(next.cwd, 'log');
  const measured = await measureAgainst({ base, next, options: { rounds: 2, env: { LOG }, ...options } });
  return { ...measured, log: existsSync(LOG) ? readFileSync(LOG, 'utf8').trimEnd().split('\n') : [] };
}

const counts = ({ benchmarks }) =>
  benchmarks.map((each) => `${each.name}#${each.occurrence}: ${each.measurements.length}`).sort();
const shape = ({ measurements }) => measurements.map(({ samples, batchSize }) => [samples.length, batchSize]);
const messages = ({ failures }) => failures.map(({ name, failure }) => `${name}: ${failure.message}`);

tap.test('both versions make the same calls in turns, in fresh processes, and each leads equally often', async () => {
  const body = (side, ms) => `log('start ${side} ' + process.pid);
    tap.afterAll(() => log('cleaned'));
    tap.bench('work', () => { log('${side}'); spin(${ms}); }, quick);`;
  const { base, next, log } = await against(body('base', 0.05), body('next', 0.3), {
    rounds: undefined,
    threshold: 1e9,
  });
  expect([counts(base), counts(next)]).toEqual([['work#1: 8'], ['work#1: 8']]);
  expect(shape(next.benchmarks[0])).toEqual(shape(base.benchmarks[0]));
  expect(next.benchmarks[0].measurements.every(({ samples }) => Math.min(...samples) >= 0.3)).toBeTrue();

  const starts = log.filter((line) => line.startsWith('start'));
  expect(new Set(starts).size).toEqual(16);
  expect(starts.filter((line, index) => index % 2 === 0 && line.includes('base'))).toHaveLength(4);
  expect(log.filter((line) => line === 'cleaned')).toHaveLength(16);
  const calls = log.filter((line) => line === 'base' || line === 'next');
  expect(calls.filter((side) => side === 'base')).toHaveLength(calls.length / 2);
  expect(calls.filter((side, index) => side !== calls[index - 1]).length).toBeGreaterThan(32);
});

tap.test(
  'benchmarks pair up by name and occurrence in any order, and one without a partner is measured alone',
  async () => {
    const bench = (name, ms = 0) => `tap.bench('${name}', () => spin(${ms}), quick);`;
    const { base, next } = await against(
      bench('a') + bench('twin') + bench('twin', 1),
      bench('twin') + bench('twin', 1) + bench('a') + bench('new'),
    );
    expect(counts(base)).toEqual(['a#1: 2', 'twin#1: 2', 'twin#2: 2']);
    expect(counts(next)).toEqual(['a#1: 2', 'new#1: 2', 'twin#1: 2', 'twin#2: 2']);
    const second = next.benchmarks.find(({ occurrence }) => occurrence === 2);
    expect(Math.min(...second.measurements.flatMap(({ samples }) => samples))).toBeGreaterThanOrEqual(1);
  },
);

tap.test(
  'a benchmark that throws, crashes or hangs midway fails on its side, and the others are still measured',
  async () => {
    const body = (
      isBroken,
    ) => `const after = (act) => { let calls = 0; return () => { if (${isBroken} && ++calls > 4) act(); }; };
    tap.bench('throws', after(() => { throw new Error('worn out'); }), quick);
    tap.bench('crashes', after(() => process.exit(7)), quick);
    tap.bench('sound', () => {}, quick);`;
    const { base, next } = await against(body(false), body(true));
    expect(messages(next)).toEqual([
      'throws: worn out',
      'crashes: This test did not finish: the process exited with code 7.',
    ]);
    expect([messages(base), counts(base), counts(next)]).toEqual([[], ['sound#1: 2'], ['sound#1: 2']]);

    const version = await prove(`tap.bench('hangs', () => { while (LOG); });`);
    const hung = await measureAlone({ ...version, options: { env: { LOG: 'set' }, timeoutSeconds: 0.3 } });
    expect(messages(hung)[0]).toMatch(/^hangs: .*timed out after 0.3 s/);
  },
);

tap.test(
  'earlier tests leave their state, a slow one that is needed keeps running, and later ones never run',
  async () => {
    const version = await prove(`let quickState, slowState;
    tap.test('quick', () => { quickState = {}; });
    tap.test('slow', () => { spin(50); slowState = {}; });
    tap.bench('work', () => [quickState.a, slowState.a], quick);
    tap.test('later', () => log('later'));`);
    const LOG = join(version.cwd, 'log');
    const advice = [];
    const onAdvice = (text) => advice.push(text);
    const measured = await measureAlone({ ...version, options: { env: { LOG }, rounds: 2, onAdvice } });
    expect([counts(measured), messages(measured), existsSync(LOG)]).toEqual([['work#1: 2'], [], false]);
    expect(advice.join()).toContain('The slow tests in test/a.test.ts ran again');
    expect(measured.benchmarks[0].measurements.every(({ reference }) => reference.length > 0)).toBeTrue();
  },
);

tap.test('a slow test is left out once the benchmarks prove the same without it', async () => {
  const version = await prove(`tap.test('slow', () => { spin(50); log('slow'); });
    tap.bench('work', () => spin(0.4), { ...quick, minSamples: 120 });`);
  const LOG = join(version.cwd, 'log');
  const measured = await measureAlone({ ...version, options: { env: { LOG }, rounds: 2 } });
  expect([counts(measured), readFileSync(LOG, 'utf8')]).toEqual([['work#1: 2'], 'slow\n']);
});

tap.test('a fixed port that both versions want is explained', async () => {
  const body = `import { createServer } from 'node:net';
    tap.beforeAll(async () => {
      const port = LOG && fs.existsSync(LOG) ? Number(fs.readFileSync(LOG, 'utf8')) : 0;
      const server = createServer().unref();
      await new Promise((resolve, reject) => server.on('error', reject).listen(port, '127.0.0.1', resolve));
      log(server.address().port);
    });
    tap.bench('work', () => {}, quick);`;
  const { base, next } = await against(body, body);
  expect([...messages(base), ...messages(next)].join()).toMatch(/EADDRINUSE.*listen on port 0/);
});

tap.test('a copy of tapbundle that does not wait for the runner is named as the cause', async () => {
  const body = `if (LOG) globalThis[Symbol.for('tstest-kit.host.1')].options.paced = undefined;
    tap.bench('work', () => {}, quick);`;
  const { base } = await against(body, `tap.bench('work', () => {}, quick);`);
  expect(messages(base).join()).toContain('a copy of tstest-kit that cannot measure in turns');
});

tap.test('an interruption leaves no process, neither the running nor the paused one', async () => {
  const body = `let calls = 0;
    tap.bench('work', () => { if (++calls === 1) log(process.pid); else if (LOG) { fs.writeFileSync(LOG + '-stuck', ''); for (;;); } });`;
  const [base, next] = await Promise.all([prove(body), prove(body)]);
  const LOG = join(next.cwd, 'log');
  const controller = new AbortController();
  const watcher = watch(next.cwd, () => existsSync(`${LOG}-stuck`) && controller.abort());
  const measured = await measureAgainst({ base, next, options: { env: { LOG }, signal: controller.signal } });
  watcher.close();
  const pids = readFileSync(LOG, 'utf8').trim().split('\n').map(Number);
  expect([pids.length, measured.next.benchmarks]).toEqual([2, []]);
  await untilGone(pids);
});

tap.test('a page is measured in turns too', async () => {
  const body = `tap.bench('work', () => document.createElement('p'), { time: 20, warmup: 0 });`;
  const { base, next } = await against(body, body, {}, 'test.a.chromium.ts');
  expect([counts(base), messages(base), messages(next)]).toEqual([['work#1: 2'], [], []]);
  expect(shape(next.benchmarks[0])).toEqual(shape(base.benchmarks[0]));
});

const pairs = (ratio, noise) =>
  Array.from({ length: 8 }, (_, index) =>
    [1, ratio + (index % 2 ? noise : -noise)].map((time) => ({ samples: [time], batchSize: 1, reference: [] })),
  );

tap.test('further pairs go to what may have changed and is not certain yet, and to nothing else', () => {
  const cases = [
    { ratio: 1, noise: 0.01, threshold: 0.1, more: false },
    { ratio: 1.02, noise: 0.01, threshold: 0.1, more: false },
    { ratio: 1.1, noise: 0.01, threshold: 0.1, more: true },
    { ratio: 1.2, noise: 0.01, threshold: 0.1, more: false },
    { ratio: 1.2, noise: 0.1, threshold: 0.1, more: true },
    { ratio: 1.08, noise: 0.2, threshold: 0.1, more: true },
    { ratio: 1, noise: 0.01, threshold: 0, more: false },
    { ratio: 1.02, noise: 0.01, threshold: 0, more: true },
  ];
  expect(cases.map((each) => ({ ...each, more: isInDoubt(pairs(each.ratio, each.noise), each.threshold) }))).toEqual(
    cases,
  );
});

tap.test('the first pairs are set aside only when the later ones are far steadier', () => {
  const [noisy, steady] = [pairs(1.2, 0.2), pairs(1.2, 0.02)];
  expect(steadierPart([...noisy, ...steady], 8)).toEqual(steady);
  expect(steadierPart([...steady, ...noisy], 8)).toHaveLength(16);
  expect(steadierPart([...noisy, ...noisy], 8)).toHaveLength(16);
});

export default tap.start();

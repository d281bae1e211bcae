import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { Parser } from 'tap-parser';
import { expect, tap } from '../../../ts_tapbundle/index.js';

const folder = mkdtempSync(join(tmpdir(), 'tstest-standalone-'));
let files = 0;

tap.settings({ maxConcurrency: 3 });
tap.afterAll(() => rmSync(folder, { recursive: true }));
tap.beforeAll(() =>
  build({
    entryPoints: [fileURLToPath(new URL('../../../ts_tapbundle/index.ts', import.meta.url))],
    outfile: join(folder, 'tapbundle.mjs'),
    bundle: true,
    format: 'esm',
    platform: 'node',
  }),
);

/** Runs a CommonJS file in plain Node, and has tap-parser judge what it printed. */
async function runAlone(source, env = {}) {
  const file = join(folder, `${files++}.cjs`);
  writeFileSync(file, `const { tap } = require('./tapbundle.mjs'); const pass = () => {};\n${source}`);
  const { code, stdout } = await new Promise((resolve) =>
    execFile(process.execPath, [file], { env, maxBuffer: 2 ** 26 }, (error, stdout) =>
      resolve({ code: error ? error.code : 0, stdout }),
    ),
  );
  const events = Parser.parse(stdout);
  const points = events.filter(([type]) => type === 'assert').map(([, point]) => point);
  return { code, stdout, points, ok: events.find(([type]) => type === 'complete')[1].ok };
}

tap.testParallel('a server or interval left open is named, and the file ends', async () => {
  const run = await runAlone(`tap.test('a', () => void setInterval(pass, 1000)); tap.start();`);
  expect(run).toMatchObject({ code: 0, ok: true });
  expect(run.stdout).toMatch(/left open.*Timeout/);
});

tap.testParallel('results are printed in the order of their numbers', async () => {
  const run = await runAlone(`tap.testParallel('a', () => b.testPromise); const b = tap.test('b', pass); tap.start();`);
  expect([run.code, run.ok, run.points.map((point) => point.id)]).toEqual([0, true, [1, 2]]);
});

tap.testParallel('what a test prints becomes comments', async () => {
  const run = await runAlone(`tap.test('a', () => {
    console.log('not ok 1\\n1..5\\nBail out! ü');
    process.stdout.write(Buffer.from([0xff, 10, 0]));
    console.log = process.stdout.write = pass;
  }); tap.start();`);
  expect([run.code, run.ok, run.points.length]).toEqual([0, true, 1]);
  expect(run.stdout).toInclude('\n# not ok 1\n# 1..5\n# Bail out! ü\n');
});

tap.testParallel('a carriage return does not let what a test prints out of its comment', async () => {
  const run = await runAlone(`tap.test('a', () => {
    for (const text of ['a\\rBail out!\\r', 'not ok\\r', '\\nb\\r\\nc\\r']) process.stdout.write(text);
  }); tap.start();`);
  expect(run.stdout).toInclude('\n# a\r# Bail out!\r# not ok\r\n# b\r\n# c\r\nok 1');
});

tap.testParallel('stopForcefully ends the process with all its output', async () => {
  const run = await runAlone(`setInterval(pass, 1000);
    tap.test('a', () => { console.log('x'.repeat(2e6)); return tap.stopForcefully(); }); tap.start();`);
  expect([run.code, run.ok, run.stdout.includes('left open')]).toEqual([0, true, false]);
});

tap.testParallel.each([
  ['a failing test', `tap.test('a', () => tap.fail('boom')); tap.start();`, /# Error: boom/],
  ['no start', `tap.test('a', pass);`, /tap\.start\(\) was never reached/],
  ['no tests', 'tap.start();', /no tests/],
  ['an early exit', `tap.test('a', () => process.exit(0)); tap.test('b', pass); tap.start();`, /not ok 2 - b/],
  ['an exit in afterAll', `tap.test('a', pass); tap.afterAll(() => process.exit(0)); tap.start();`, /hooks/],
  ['an exit after a failure', `tap.test('a', tap.fail); tap.start().then(() => process.exit(0));`, /not ok 1/],
  [
    'a promise that never settles',
    `tap.test('a', () => new Promise(pass)); tap.start();`,
    /while this test was running/,
  ],
  ['a describe body that never ends', `tap.describe('a', () => new Promise(pass)); tap.start();`, /describe body/],
  ['a failing afterAll', `tap.test('a', pass); tap.afterAll(() => tap.fail('boom')); tap.start();`, /boom/],
  ['a throw after the end', `tap.test('a', pass); tap.start().then(() => setTimeout(tap.fail));`, /Uncaught/],
  ['a snapshot', `tap.test('a', (tools) => tools.matchSnapshot(1)); tap.start();`, /Snapshots need the runner/],
])('a file with %s fails by exit code and by TAP', async (_, source, explanation) => {
  const run = await runAlone(source);
  expect(run).toMatchObject({ code: 1, ok: false });
  expect(run.stdout).toMatch(explanation);
});

tap.testParallel('CI forbids only', async () => {
  const source = `tap.only.test('a', pass); tap.start();`;
  expect((await runAlone(source, { CI: 'true' })).code).toEqual(1);
  expect((await runAlone(source, { CI: 'false' })).code).toEqual(0);
});

tap.testParallel('TSTEST_FILTER_TAGS selects tests', async () => {
  const source = `tap.tags('b').test('a', pass); tap.test('c', tap.fail); tap.start();`;
  const run = await runAlone(source, { TSTEST_FILTER_TAGS: 'x, b' });
  expect([run.code, run.points.map((point) => Boolean(point.skip))]).toEqual([0, [false, true]]);
});

tap.testParallel('each new host gets a file of its own, and nothing is printed', async () => {
  const run = await runAlone(`(async () => {
    const sent = [];
    for (const name of ['a', 'b']) {
      const send = (lines) => sent.push(...lines.filter((line) => /^(ok|1\\.\\.)/.test(line)));
      globalThis[Symbol.for('tstest-kit.host.1')] = { options: {}, snapshots: {}, send, finish: pass };
      tap.skip.test(name);
      await tap.start();
    }
    process.stdout.write(sent.join('|'));
  })();`);
  expect(run.stdout).toMatch(/^1\.\.1\|ok 1 - a [^|]*\|1\.\.1\|ok 1 - b [^|]*$/);
});

export default tap.start();

import { pickColors } from '../../ts/runner/report/colors.js';
import { renderTimings } from '../../ts/runner/report/render-summary.js';
import { TerminalReporter } from '../../ts/runner/report/terminal-reporter.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile } from './project.js';

const MIXED = {
  'test/a.test.ts': tapFile(`tap.test('good', () => console.log('a log'));\ntap.skip.test('later', () => {});`),
  'test/b.test.ts': tapFile(
    `enum Size { Small }\ntap.test('bad', () => {\n  expect({ size: Size.Small }).toEqual({ size: 1 });\n});`,
  ),
};

tap.test('a failure shows the diff, the source line and the command that reruns it', async () => {
  const { stdout, exitCode, lastLine } = await makeProject(MIXED).tstest('test/');
  expect(stdout).toMatch(/- +"size": 1,\n +\+ +"size": 0,/);
  expect(stdout).toInclude('4 |   expect({ size: Size.Small }).toEqual({ size: 1 });');
  expect(stdout).toInclude('at test/b.test.ts:4:32');
  expect(stdout).toInclude('Rerun: npx tstest test/b.test.ts\n');
  expect(stdout).toInclude('Summary: 1/1 PASSED');
  expect(stdout).toInclude('Summary: 0 passed, 1 failed of 1 tests');
  expect([exitCode, lastLine]).toEqual([1, '1 passed, 1 failed, 1 skipped']);
});

tap.test('--quiet shows failures and the summary, and nothing of a passing file', async () => {
  const { stdout } = await makeProject(MIXED).tstest('-q');
  expect(stdout).toInclude('✗ bad');
  expect(stdout).not.toMatch(/a\.test\.ts|good|a log/);
  expect(stdout).toMatch(/^Summary: 1 passed, 1 failed of 2 tests \| \d+ms \| FAILED$/m);
});

tap.test('tests that a filter leaves out are counted, and listed only under --verbose', async () => {
  const project = makeProject(MIXED);
  const { stdout, lastLine } = await project.tstest('--grep', 'good');
  expect(stdout).not.toInclude('bad');
  expect(lastLine).toEqual('1 passed, 0 failed, 2 skipped');
  expect((await project.tstest('--grep', 'good', '-v')).stdout).toInclude('- bad (skipped: does not match /good/)');
});

tap.test('--verbose adds the average and the slowest test', async () => {
  const project = makeProject({ 'test/a.test.ts': tapFile(`tap.test('slow', (tools) => tools.delayFor(20));`) });
  expect((await project.tstest('-v')).stdout).toMatch(/Average per test: (\d+)ms\n {2}Slowest test: slow \(\1ms\)/);
  expect((await project.tstest()).stdout).not.toInclude('Average');
});

tap.test('the average comes from test times, failures included, and not from wall time', () => {
  const timings = (...times) =>
    renderTimings({
      durationMs: 9000,
      files: [{ tests: times.map((durationMs, n) => ({ name: `t${n}`, durationMs })) }],
    });
  expect(timings(10, 50, 0).slice(1)).toEqual(['  Average per test: 20ms', '  Slowest test: t1 (50ms)']);
  expect(timings(0, 0).at(-1)).toEqual('  All tests completed in <1ms');
});

tap.test('colour follows FORCE_COLOR, yields to NO_COLOR and --no-color, and never touches the last line', async () => {
  const project = makeProject(MIXED);
  const run = (args, env) => project.start(args, { env: { FORCE_COLOR: '1', NO_COLOR: '', ...env } }).done;
  const [forced, flag, variable] = await Promise.all([run([]), run(['--no-color']), run([], { NO_COLOR: '1' })]);
  expect(forced.stdout).toInclude('\x1b[31m');
  expect(forced.lastLine).toEqual('1 passed, 1 failed, 1 skipped');
  expect(flag.stdout + variable.stdout).not.toInclude('\x1b');
});

tap.test('an escape code in a name or message is shown, not obeyed', async () => {
  const body = `const text = String.fromCharCode(27) + '[2J'; tap.test(text, () => { throw new Error(text); });`;
  const { stdout } = await makeProject({ 'test/a.test.ts': tapFile(body) }).tstest();
  expect(stdout).toInclude('✗ \\x1b[2J');
  expect(stdout).not.toInclude('\x1b');
});

tap.test('files that run together are printed one after another', async () => {
  const file = (name) => tapFile(`for (const n of [1, 2]) tap.test('${name}' + n, (tools) => tools.delayFor(30));`);
  const { stdout } = await makeProject({ 'test/a.test.ts': file('a'), 'test/b.test.ts': file('b') }).tstest(
    '--jobs',
    '2',
  );
  expect(stdout.match(/(?<=✓ )\w+|^test\/\w/gm)).toEqual(['test/a', 'a1', 'a2', 'test/b', 'b1', 'b2']);
});

tap.test('a reporter that throws fails the run', async () => {
  const reporters = [
    { onEvent: ({ type }) => (type === 'run:end' ? Promise.reject(new Error('disk full')) : undefined) },
  ];
  const run = await makeProject({ 'test/a.test.ts': MIXED['test/a.test.ts'] }).run({ reporters });
  expect(run.ok).toBeFalse();
  expect(run.failures[0].message).toInclude('disk full');
});

tap.test('coverage is a table before the summary, in which only all is 100%', () => {
  const written = [];
  const reporter = new TerminalReporter({
    write: (text) => written.push(text),
    colors: pickColors(false, false),
    level: 'normal',
  });
  const file = (path, covered, total, uncoveredLines) => ({
    path,
    lines: { covered, total },
    functions: { covered: 1, total: 1 },
    branches: { covered: 0, total: 0 },
    uncoveredLines,
  });
  const files = [file('ts/a.ts', 9999, 10000, [7]), file('ts/\x1b.ts', 4, 8, [1, 2, 3, 8])];
  const counts = { passed: 1, failed: 0, skipped: 0 };
  reporter.onEvent({ type: 'run:start', cwd: process.cwd(), files: [] });
  reporter.onEvent({ type: 'coverage', files, lcovPath: 'coverage/lcov.info' });
  reporter.onEvent({ type: 'run:end', outcome: { ok: true, counts, files: [], failures: [], durationMs: 5 } });
  expect(written.join('').split('\n')).toEqual([
    'Coverage:',
    '  File            Lines  Functions   Branches  Uncovered lines',
    '  ts/a.ts         99.9%     100.0%          -  7',
    '  ts/\\x1b.ts      50.0%     100.0%          -  1-3, 8',
    '  All files       99.9%     100.0%          -',
    '  Written to coverage/lcov.info',
    '',
    'Summary: 1/1 | 5ms | PASSED',
    '1 passed, 0 failed, 0 skipped',
    '',
  ]);
});

export default tap.start();

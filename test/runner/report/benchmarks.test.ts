import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Parser } from 'tap-parser';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, tapFile } from '../project.js';
import { read } from './samples.js';

const TIME = /[\d.]+[nµm]?s a call \(middle half [\d.]+[nµm]?s to [\d.]+[nµm]?s\)/.source;

const project = makeProject({
  'test/a.both.test.ts': tapFile(`
tap.bench('roots', () => Math.sqrt(Math.random()), { time: 20, setup: (tools) => tools.metric('size', 3, 'B') });
tap.bench('faked', async () => performance.now(), { time: 20, setup: (tools) => tools.useFakeTimers() });
tap.bench('bad', (tools) => { tools.metric('tries', 1); throw new Error('boom'); });`),
});
const { stdout, exitCode } = await project.tstest('--reporter', 'tap=out.tap', '--reporter', 'json=out.json');
const { files } = JSON.parse(read(project, 'out.json').trim().split('\n').at(-1)).outcome;

tap.test.each(['node', 'chromium'])('%s measures calls far below a millisecond, even under fake timers', (runtime) => {
  const { tests } = files.find(({ file }) => file.runtime === runtime);
  expect(tests.map(({ status }) => status)).toEqual(['passed', 'passed', 'failed']);
  for (const { measurement, callMs } of tests.slice(0, 2)) {
    expect(measurement.batchSize).toBeGreaterThan(1);
    expect(callMs).toBeGreaterThanOrEqual(Math.min(...measurement.samples));
    expect(callMs).toBeLessThanOrEqual(Math.max(...measurement.samples));
    expect(Math.min(...measurement.samples)).toBeGreaterThan(0);
  }
});

tap.test("the terminal shows the time a call, and only the user's frames of a failure", () => {
  expect(exitCode).toEqual(1);
  expect(stdout).toMatch(new RegExp(`^  ✓ roots: ${TIME}$`, 'm'));
  expect(stdout).not.toInclude('compileLoop');
});

tap.test('TAP shows it in a comment, and reads back with the same samples and metrics', async () => {
  const text = read(project, 'out.tap');
  expect(text).toMatch(new RegExp(`^# ${TIME}$`, 'm'));
  const [, final] = Parser.parse(text).findLast(([type]) => type === 'complete');
  expect(final.failures.map(({ diag }) => diag.message)).toEqual(['boom', 'boom']);
  const essence = (tests) =>
    tests.map(({ measurement, metrics, durationMs }) => ({ measurement, metrics, durationMs }));
  const { tests } = await project.run({ paths: ['out.tap'] });
  expect(essence(tests)).toHaveLength(6);
  expect(essence(tests)).toEqual(expect.arrayContaining(essence(files.flatMap((file) => file.tests))));
});

tap.test('a file that runs by itself shows it too', async () => {
  const tapbundle = pathToFileURL(join(kitRoot, 'dist/tapbundle.js'));
  project.write({
    'alone.js': `import { tap } from '${tapbundle}'; tap.bench('a', Math.random, { time: 5 }); tap.start();`,
  });
  const alone = await project.start(['alone.js'], { command: [process.execPath] }).done;
  expect(alone.exitCode).toEqual(0);
  expect(alone.lastLine).toMatch(new RegExp(`^# ${TIME}$`));
});

export default tap.start();

import { once } from 'node:events';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { printedPids, START_CHILDREN, untilGone } from './processes.js';
import { makeProject, runBody, tapFile, verdicts } from './project.js';

const LOOPS = `tap.test('done', () => {}); tap.test('loops', async () => { ${START_CHILDREN} for (;;); });`;

tap
  .timeout(60_000)
  .test('a file that loops under --timeout is killed with its whole tree, and finished tests are kept', async () => {
    const run = await runBody(LOOPS, { timeoutSeconds: 5 });
    expect(verdicts(run)).toEqual(['done: passed', 'loops: failed']);
    expect(run.tests[1].failures[0].message).toInclude('timed out after 5 s');
    await untilGone(printedPids(run.output));
  });

for (const signal of ['SIGINT', 'SIGTERM']) {
  tap
    .timeout(60_000)
    .test(`${signal} leaves no process behind, prints a partial summary and exits non-zero`, async (tools) => {
      tools.skipIf(process.platform === 'win32', 'Windows cannot send this signal');
      const project = makeProject({
        'test/a.test.ts': tapFile(LOOPS),
        'test/b.test.ts': tapFile(`tap.test('b', () => {});`),
      });
      const { child, until, done } = project.start();
      await until('pids');
      child.kill(signal);
      const { exitCode, stdout, lastLine } = await done;
      expect(exitCode).toEqual(1);
      expect(stdout).toInclude('Interrupted; 1 of 2 files did not start.');
      expect(lastLine).toEqual('1 passed, 1 failed, 1 skipped');
      await untilGone(printedPids(stdout));
    });
}

tap.test('--bail stops after the first failure', async () => {
  const project = makeProject({
    'test/a.test.ts': tapFile(`tap.test('a', () => tap.fail('no')); tap.test('b', () => console.log('ran b'));`),
    'test/b.test.ts': tapFile(`console.log('ran file'); tap.test('c', () => {});`),
  });
  const { stdout, exitCode } = await project.tstest('--bail');
  expect(exitCode).toEqual(1);
  expect(stdout).not.toMatch(/│ ran/);
});

tap.test('a filter that matches no test fails, unless the run is one shard of many', async () => {
  const body = `tap.tags('slow').test('a', () => {});`;
  expect((await runBody(body, { grep: 'typo' })).failures).toEqual([{ message: 'No test ran with --grep typo.' }]);
  expect((await runBody(body, { tags: ['typo'] })).ok).toBeFalse();
  expect((await runBody(body, { tags: ['slow'] })).ok).toBeTrue();
  expect((await runBody(body, { grep: 'typo', shard: { index: 1, count: 2 } })).ok).toBeTrue();
});

tap.timeout(60_000).test('a file without a timeout gets a warning after one minute, and goes on', async (tools) => {
  const clock = await tools.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const warnings = [];
  const onEvent = ({ type, message }) => {
    if (type === 'warning') warnings.push([clock.now - start, message]);
    if (type === 'test:start') clock.tick(61_000);
  };
  const start = clock.now;
  const { ok } = await runBody(`tap.test('a', () => {});`, { reporters: [{ onEvent }] });
  expect(warnings).toEqual([[60_000, expect.stringContaining('more than 1 minute')]]);
  expect(ok).toBeTrue();
});

const MANY = tapFile(`for (let n = 0; n < 3000; n++) tap.test('a long name to fill the pipe with ' + n, () => {});`);

tap.test('a reader that stops for a while misses nothing', async () => {
  const { child, done } = makeProject({ 'test/a.test.ts': MANY }).start();
  child.stdout.on('data', () => setTimeout(() => child.stdout.resume(), 50) && child.stdout.pause());
  const { stdout, lastLine } = await done;
  expect(stdout.match(/✓/g)).toHaveLength(3000);
  expect(lastLine).toEqual('3000 passed, 0 failed, 0 skipped');
});

tap.test('a reader that leaves early causes no trace, and the exit code is still the verdict', async () => {
  const { child, done } = makeProject({ 'test/a.test.ts': MANY, 'test/b.test.ts': 'throw 1' }).start();
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await done).toMatchObject({ exitCode: 1, stderr: '' });
});

export default tap.start();

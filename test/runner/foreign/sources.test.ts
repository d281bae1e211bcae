import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { kitRoot, makeProject, runBody, verdicts } from '../project.js';

const GREEN = '1..1\r\nok 1 - größe\r\n';

tap.test('a glob finds .tap files in any letter case and encoding', async () => {
  const utf16 = Buffer.from(`\ufeff${GREEN}`, 'utf16le');
  const files = { 'out/a.tap': `\ufeff${GREEN}`, 'out/b.TAP': utf16, 'out/c.node.tap': Buffer.from(utf16).swap16() };
  const run = await makeProject(files).run({ paths: ['out/*.tap'] });
  expect(verdicts(run)).toEqual(Array(3).fill('größe: passed'));
  expect(run.ok).toBeTrue();
});

tap.test('colour codes are ignored, and a legacy code page gets a warning', async () => {
  const project = makeProject({ 'a.tap': Buffer.from('1..1\n\x1b[32mok\x1b[0m 1 - größe\n', 'latin1') });
  const run = await project.run({ paths: ['a.tap'] });
  expect(run.counts).toEqual({ passed: 1, failed: 0, skipped: 0 });
  expect(run.warnings).toInclude('UTF-8');
});

tap.test('a result on standard input shows before the stream ends, and a cut stream fails', async () => {
  const { child, until, done } = makeProject({}).start(['-']);
  child.stdin.write('1..2\nok 1 - early\n');
  await until('✓ early');
  child.stdin.end();
  expect(await done).toMatchObject({ exitCode: 1, lastLine: '1 passed, 1 failed, 0 skipped' });
});

tap.test('--timeout ends a standard input that stays open', async () => {
  const { stdout, exitCode } = await makeProject({}).start(['-', '--timeout', '0.2']).done;
  expect(stdout).toInclude('timed out');
  expect(exitCode).toEqual(1);
});

tap.test(
  'a node:test file in TypeScript gives nested results, diffs and source lines, apart from its output',
  async () => {
    const source = `import { describe, it } from 'node:test';
    import assert from 'node:assert';
    interface Unused { a: 1 }
    describe('outer', () => {
      it('logs', () => { console.log('ok'); process.stdout.write('unfinished'); });
      it('differs', () => assert.strictEqual(1 as number, 2));
      it.skip('skipped'); it.todo('later');
    });`;
    const project = makeProject({ 'test/a.test.ts': source });
    const run = await project.run();
    expect(verdicts(run)).toEqual(
      ['logs: passed', 'differs: failed', 'skipped: skipped', 'later: todo'].map((end) => `outer > ${end}`),
    );
    const location = { file: join(project.cwd, 'test/a.test.ts'), line: 6 };
    expect(run.tests[1].failures[0]).toMatchObject({ expected: '2', actual: '1', location });
    expect([run.output, run.failures]).toEqual(['ok\nunfinished\n', []]);
  },
);

tap.test('a tape file gives each assertion under the title of its test', async () => {
  const source = `import test from 'tape';
    test('sums', (t: any) => { console.log('hello'); t.ok(1, 'holds');
      t.equal(1, 2, 'differs'); t.end(); });
    test.skip('left out', () => {});`;
  const project = makeProject({ 'test/a.test.ts': source, 'node_modules/.keep': '' });
  symlinkSync(join(kitRoot, 'node_modules/tape'), join(project.cwd, 'node_modules/tape'), 'junction');
  const run = await project.run();
  expect(verdicts(run)).toEqual(['sums > holds: passed', 'sums > differs: failed', 'left out: skipped']);
  expect(run.tests[1].failures[0]).toMatchObject({ expected: '2', actual: '1', location: { line: 3 } });
  expect([run.output, run.failures]).toEqual(['hello\n', []]);
});

tap.test('a file that prints green TAP and exits with 3 fails', async () => {
  const run = await makeProject({ 'test/a.test.js': `console.log('1..1\\nok 1'); process.exit(3);` }).run();
  expect(run.failures).toMatchObject([{ message: 'The process exited with code 3.' }]);
});

tap.test('whole TAP that a tapbundle file prints before its first test is only output', async () => {
  const text = 'TAP version 13\nnot ok 1 - a\nok 2\n1..2';
  const run = await runBody(
    `console.log(${JSON.stringify(text)}); await new Promise(setImmediate); tap.test('real', () => {});`,
  );
  expect(run.events.filter(({ type }) => type === 'test:end').length).toEqual(1);
  expect([run.ok, run.output]).toEqual([true, `${text}\n`]);
});

export default tap.start();

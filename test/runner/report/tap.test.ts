import { spawnSync } from 'node:child_process';
import { Parser } from 'tap-parser';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { ProtocolParser } from '../../../ts_tapbundle_protocol/index.js';
import { makeProject, tapFile } from '../project.js';
import { BROKEN, FAILING, ODD, ODD_TEXTS, PASSING, read, SKIPPING } from './samples.js';

const hasProve = spawnSync('prove', ['--version']).status === 0;

const testsIn = (text) => {
  const parser = new ProtocolParser();
  const messages = text.split('\n').flatMap((line) => parser.parseLine(line));
  return messages.flatMap(({ type, content }) => (type === 'test' ? [content] : []));
};

async function expectVerdict(project, { stdout, exitCode }, tools, { failed, total }) {
  expect(exitCode).toEqual(failed ? 1 : 0);
  const [, final] = Parser.parse(stdout).findLast(([type]) => type === 'complete');
  expect([final.ok, final.count, final.failures.length, final.bailout]).toEqual([!failed, total, failed, false]);

  project.write({ 'out.tap': stdout, 'replay.mjs': `process.stdout.write(${JSON.stringify(stdout)});` });
  const { ok, counts } = await project.run({ paths: ['replay.mjs'] });
  expect([ok, counts.failed]).toEqual([!failed, failed]);

  tools.skipIf(!hasProve, 'prove is not installed');
  const prove = spawnSync('prove', ['--exec', 'cat', 'out.tap'], { cwd: project.cwd, encoding: 'utf8' });
  expect(prove.stdout).not.toInclude('Parse errors');
  expect(prove.stdout).toInclude(failed ? `Failed ${failed}/${total} subtests` : `Tests=${total},`);
  expect(prove.status).toEqual(exitCode);
}

const LONG = { 'test/l.test.ts': tapFile(`tap.test('long', () => { throw new Error('\\x1b"'.repeat(50000)); });`) };
const RUNS = [
  ['skipped tests, todo tests and a skipped file', SKIPPING, [], { failed: 0, total: 4 }],
  ['a file that fails outside any test', { ...PASSING, ...BROKEN }, [], { failed: 1, total: 2 }],
  ['a run that stops at the first failure', { ...FAILING, ...BROKEN }, ['--bail'], { failed: 1, total: 2 }],
  ['odd names, messages and output', ODD, [], { failed: ODD_TEXTS.length, total: ODD_TEXTS.length }],
  ['a very long message', LONG, [], { failed: 1, total: 1 }],
];

for (const [name, files, flags, expected] of RUNS) {
  tap.test(`three TAP readers reach the verdict on ${name}`, async (tools) => {
    const project = makeProject(files);
    const result = await project.start(['--reporter', 'tap', ...flags], { env: { CI: '1' } }).done;
    await expectVerdict(project, result, tools, expected);
  });
}

tap.test('three TAP readers fail a run that was interrupted', async (tools) => {
  tools.skipIf(process.platform === 'win32', 'Windows has no signals');
  const waiting = tapFile(`tap.test('waits', (tools) => { console.log('waiting'); return tools.delayFor(60000); });`);
  const project = makeProject({ ...PASSING, 'test/b.test.ts': waiting, ...FAILING });
  const run = project.start(['--reporter', 'tap=run.tap']);
  await run.until('waiting');
  run.child.kill('SIGINT');
  const { exitCode } = await run.done;
  await expectVerdict(project, { exitCode, stdout: read(project, 'run.tap') }, tools, { failed: 1, total: 3 });
});

tap.test('names come back exactly, with their timing and without a directive', async () => {
  const { stdout } = await makeProject(ODD).tstest('--reporter', 'tap');
  expect(stdout).toStartWith('TAP version 13\n');
  expect(testsIn(stdout).map((test) => [test.description, test.directive, typeof test.metadata.time])).toEqual(
    ODD_TEXTS.map((text) => [`test/odd.test.ts > ${text}`, undefined, 'number']),
  );
});

tap.test('a failure carries its values and its place as YAML', async () => {
  const { stdout } = await makeProject(FAILING).tstest('--reporter', 'tap');
  const [, { diag }] = Parser.parse(stdout).find(([type]) => type === 'assert');
  expect(diag).toMatchObject({ expected: '2', actual: '1', at: 'test/d.test.ts:3:13' });
});

export default tap.start();

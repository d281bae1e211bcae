import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, runBody, tapFile, verdicts } from './project.js';

const messageOf = (test) => test.failures.map(({ message }) => message).join('\n');

tap.test('process.exit(0) before the last test fails, naming the tests that did not run', async () => {
  const run = await runBody(
    `tap.test('one', () => {}); tap.test('two', () => process.exit(0)); tap.test('three', () => {});`,
  );
  expect(verdicts(run)).toEqual(['one: passed', 'two: failed', 'three: failed']);
  expect(messageOf(run.tests[2])).toEqual('This test did not run: the process exited with code 0.');
});

tap.test('a promise that never settles fails its test by name', async () => {
  const run = await runBody(`tap.test('stuck', () => new Promise(() => {}));`);
  expect(verdicts(run)).toEqual(['stuck: failed']);
  expect(messageOf(run.tests[0])).toInclude('can never settle');
});

tap.test('a top-level await that never settles fails the file', async () => {
  const run = await runBody(`tap.test('a', () => {}); tap.start(); await new Promise(() => {});`);
  expect(run.ok).toBeFalse();
  expect(messageOf(run)).toInclude('can never settle');
});

tap.test(
  'rejecting with undefined or throwing a string fails that test, shows the value, and the rest run',
  async () => {
    const run = await runBody(
      `tap.test('a', () => Promise.reject()); tap.test('b', () => { throw 'plain'; }); tap.test('c', () => {});`,
    );
    expect(verdicts(run)).toEqual(['a: failed', 'b: failed', 'c: passed']);
    expect(messageOf(run.tests[0])).toInclude('undefined');
    expect(messageOf(run.tests[1])).toInclude('plain');
  },
);

for (const hook of ['beforeEach', 'beforeAll']) {
  tap.test(`a throw in ${hook} fails its tests with that error, and the after-hooks run`, async () => {
    const run = await runBody(`tap.describe('d', () => {
      tap.${hook}(() => { throw new Error('no database'); });
      tap.${hook.replace('before', 'after')}(() => console.log('cleaned'));
      tap.test('a', () => {});
    });
    tap.test('b', () => {});`);
    expect(verdicts(run)).toEqual(['d > a: failed', 'b: passed']);
    expect(messageOf(run.tests[0])).toInclude('no database');
    expect(run.output).toEqual('cleaned\n');
  });
}

for (const [fault, body, column, text] of [
  ['a syntax error', `const é = ;`, 11, 'Unexpected ";"'],
  ['a missing file', `import './gone.js';`, 8, `Cannot find module './gone.js'`],
  ['a missing package', `import 'gone';`, 8, `Cannot find package 'gone'`],
  [
    'a missing export',
    `import { gone } from './lib.js'; gone();`,
    10,
    `'lib.ts' does not provide an export named 'gone'`,
  ],
  ['a throw at the top level', `  throw new Error('early');`, 9, 'early'],
]) {
  tap.test(`${fault} fails with file, line and column, and other files still run`, async () => {
    const project = makeProject({
      'test/a.test.ts': tapFile(body),
      'test/b.test.ts': tapFile(`tap.test('b', () => {});`),
      'test/lib.ts': 'export const here = 1;',
    });
    const run = await project.run();
    expect(run.counts).toEqual({ passed: 1, failed: 1, skipped: 0 });
    expect(messageOf(run)).toInclude(text);
    expect(run.failures[0].location).toMatchObject({ file: expect.stringContaining('a.test.ts'), line: 2, column });
  });
}

tap.test('a missing import in a CommonJS project fails with its line', async () => {
  const run = await makeProject({ 'package.json': '{}', 'test/a.test.ts': tapFile(`import './gone.js';`) }).run();
  expect(messageOf(run)).toInclude(`Cannot find module './gone.js'`);
  expect(run.failures[0].location).toMatchObject({ file: expect.stringContaining('a.test.ts'), line: 2 });
});

for (const [what, source, text] of [
  ['never calls tap.start()', `import { tap } from 'tstest-kit/tapbundle'; tap.test('a', () => {});`, 'tap.start()'],
  ['is empty', '', 'no tests'],
  ['starts without a test', tapFile(''), 'test'],
  ['sets a failing exit code', tapFile(`tap.test('a', () => { process.exitCode = 3; });`), 'exited with code 3'],
  [
    'is killed after its last test',
    tapFile(`tap.test('a', () => {}); process.on('exit', () => process.kill(process.pid, 'SIGKILL'));`),
    'The process',
  ],
  [
    'has a timer that throws after its last test',
    tapFile(`tap.test('a', () => { setTimeout(() => { throw new Error('late'); }, 30); });`),
    'late',
  ],
]) {
  tap.test(`a file that ${what} fails, and says why`, async () => {
    const run = await makeProject({ 'test/a.test.ts': source }).run();
    expect(run.ok).toBeFalse();
    expect([run, ...run.tests].map(messageOf).join()).toInclude(text);
  });
}

tap.test('an unhandled rejection and a timer that throws fail the tests that caused them', async () => {
  const run = await runBody(`
    tap.test('rejects', async () => { Promise.reject(new Error('lost')); await new Promise((r) => setTimeout(r, 5)); });
    tap.test('throws', () => new Promise((r) => setTimeout(() => { setTimeout(r); throw new Error('tick'); })));
    tap.test('fine', () => {});`);
  expect(verdicts(run)).toEqual(['rejects: failed', 'throws: failed', 'fine: passed']);
});

tap.test('an async assertion that nobody awaited still counts', async () => {
  const run = await runBody(
    `tap.test('a', () => { expect(new Promise((r) => setTimeout(r, 20))).rejects.toThrow(); });`,
  );
  expect(verdicts(run)).toEqual(['a: failed']);
});

tap.test('a file that leaves a server and an interval open ends, and names them', async () => {
  const run = await runBody(`import { createServer } from 'node:http';
    tap.test('a', () => { setInterval(() => {}, 100); createServer().listen(0, '127.0.0.1'); });`);
  expect(run.ok).toBeTrue();
  expect(run.warnings).toMatch(/a server on port \d+, a timer or interval/);
});

tap.test('tap.only fails when CI is set, and only then', async () => {
  const body = `tap.only.test('a', () => {}); tap.test('b', () => { throw new Error('not me'); });`;
  expect((await runBody(body)).ok).toBeTrue();
  expect((await runBody(body, { env: { CI: 'true' } })).ok).toBeFalse();
});

export default tap.start();

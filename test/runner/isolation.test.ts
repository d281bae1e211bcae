import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile, verdicts } from './project.js';

const SHARED = { isolate: 'module' };
const PID = `console.log('pid', process.pid);`;
const pidsIn = ({ output }) => output.match(/(?<=pid )\d+/g);
const numbered = (...bodies) => Object.fromEntries(bodies.map((body, n) => [`test/${n}.test.ts`, tapFile(PID + body)]));

for (const type of ['module', 'commonjs']) {
  tap.test(`${type} files share a process and its packages, but not the project's modules`, async () => {
    const body = `import { count } from '../src/typed.js'; import plain from '../src/plain.cjs'; import shared from 'counter';
      tap.test('counts', () => console.log(count(), plain(), shared()));`;
    const run = await makeProject({
      'package.json': JSON.stringify({ type }),
      'src/typed.ts': 'let calls: number = 0; export const count = () => ++calls;',
      'src/plain.cjs': 'let calls = 0; module.exports = () => ++calls;',
      'node_modules/counter/index.js': 'let calls = 0; module.exports = () => ++calls;',
      ...numbered(body, body, body),
    }).run(SHARED);
    expect(run.output.match(/^\d.*/gm)).toEqual(['1 1 1', '1 1 2', '1 1 3']);
    expect(new Set(pidsIn(run)).size).toEqual(1);
    expect(run.counts).toEqual({ passed: 3, failed: 0, skipped: 0 });
  });
}

tap.test('module semantics hold: cycles, live bindings, await, import() and import.meta', async () => {
  const body = `import { bump, value, viaCycle } from '../src/a.js';
    tap.test('a', async () => {
      bump();
      const [one, two] = await Promise.all([import('../src/lazy.js'), import('../src/lazy.js')]);
      expect([value, one.read(), viaCycle(), one === two]).toEqual([2, 2, 2, true]);
      expect(import.meta.url).toEndWith('.test.ts');
    });`;
  const run = await makeProject({
    'src/a.ts': `export { viaCycle } from './b.js'; export let value = await 1; export const bump = () => value++;`,
    'src/b.ts': `import { value } from './a.js'; export const viaCycle = () => value;`,
    'src/lazy.ts': `import { value } from './a.js'; export const read = () => value;`,
    ...numbered(body, body),
  }).run(SHARED);
  expect(verdicts(run)).toEqual(['a: passed', 'a: passed']);
});

for (const [what, body, status] of [
  ['exits early', `tap.test('a', () => process.exit(0));`, 'failed'],
  ['never settles', `tap.test('a', () => new Promise(() => {}));`, 'failed'],
  ['throws while loading', `throw new Error('early');`, 'failed'],
  [
    'has a timer that throws before tap.start()',
    `setTimeout(() => { throw new Error('early'); }); await new Promise((r) => setTimeout(r, 50)); tap.test('a', () => {});`,
    'failed',
  ],
  [
    'has a timer that throws after its tests',
    `tap.test('a', () => { setTimeout(() => { throw new Error('late'); }, 30); });`,
    'failed',
  ],
  ['sets an exit code', `tap.test('a', () => { process.exitCode = 4; });`, 'failed'],
  ['imports a name that is not there', `import { gone } from 'node:fs'; gone();`, 'failed'],
  ['leaves an interval open', `tap.test('a', () => { setInterval(() => {}, 10); });`, 'passed'],
  ['changes the working folder', `tap.test('a', () => process.chdir('test'));`, 'passed'],
  [
    'has Node load a module of the project',
    `import { writeFileSync } from 'node:fs'; const url = new URL('plugin.js', import.meta.url); writeFileSync(url, 'export default 7;');
    tap.test('a', async () => expect((await import(/* tstest-native */ url.href)).default).toBe(7));`,
    'passed',
  ],
  ['needs tsx', `tap.test('a', () => import(['node', 'fs'].join(':')));`, 'passed'],
]) {
  tap.test(`a file that ${what} has ${status} and harms neither neighbour`, async () => {
    const good = `tap.test('good', () => expect(process.cwd()).toEndWith('project'));`;
    const { files } = await makeProject(numbered(good, body, good)).run(SHARED);
    expect(files.map((file) => file.status)).toEqual(['passed', status, 'passed']);
  });
}

tap.test('a file that listens for the exit of its process gets one', async () => {
  const run = await makeProject(
    numbered(`process.on('exit', () => console.log('bye')); tap.test('a', () => {});`, `tap.test('b', () => {});`),
  ).run(SHARED);
  expect(run.output).toMatch(/^pid (\d+)\nbye\npid (?!\1\n)/);
});

tap.test('node:test files run as they are, between tapbundle files', async () => {
  const foreign = `import { test } from 'node:test'; test('foreign', () => {});`;
  const files = { ...numbered(`tap.test('ours', () => {});`), 'test/1.test.ts': foreign, 'test/2.test.ts': foreign };
  expect(verdicts(await makeProject(files).run(SHARED))).toEqual([
    'ours: passed',
    'foreign: passed',
    'foreign: passed',
  ]);
});

tap.test('a failure points at its source line', async () => {
  const { tests } = await makeProject(
    numbered(`tap.test('a', () => {});`, `type A = 1;\ntap.test('b', () => {\n  throw new Error('here');\n});`),
  ).run(SHARED);
  expect(tests[1].failures[0].location).toMatchObject({
    file: expect.stringContaining('1.test.ts'),
    line: 4,
    column: 9,
  });
});

tap.test('each job has one process', async () => {
  const run = await makeProject(numbered(...Array(6).fill(`tap.test('a', () => {});`))).run({ ...SHARED, jobs: 2 });
  expect([run.counts.passed, new Set(pidsIn(run)).size]).toEqual([6, 2]);
});

export default tap.start();

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { untilGone } from './processes.js';
import { makeProject, tapFile } from './project.js';

const project = makeProject(
  {
    'test/test.1.both.ts': tapFile(
      `tap.test('where', () => console.log(globalThis.document ? navigator.userAgent : 'Node'));`,
    ),
    'test/test.2.#1 50%25.both.ts': tapFile(
      `type Unused = 1;\ntap.test('bad', () => {\n  expect([1]).toEqual([2]);\n});`,
    ),
    'test/test.3.browser.ts': tapFile(`tap.test('stores', () => { localStorage.kept = 1; console.log('not ok 1'); });`),
    'test/test.4.browser.ts': tapFile(`tap.test('fresh', () => expect(localStorage.kept).toBeUndefined());`),
    'test/test.5.browser.ts': tapFile(`import { statSync } from 'node:fs'; statSync('.');`),
    'test/test.6.browser.ts': tapFile(`throw new Error('early');`),
    'test/test.7.browser.ts': `import { tap } from 'tstest-kit/tapbundle'; tap.test('a', () => {});`,
    'test/test.8.browser.ts': tapFile(`tap.test('leaves', () => new Promise(() => location.reload()));`),
    'test/test.a.browser.ts': tapFile(
      `tap.test('late', () => { setTimeout(() => { throw new Error('late'); }, 50); });`,
    ),
    'test/test.9.browser.ts': tapFile(
      `tap.test('lost', (tools) => { Promise.reject(new Error('lost')); return tools.delayFor(50); });`,
    ),
  },
  'my #1 100% [new]',
);
const run = await project.run();
const outcomesOf = (number) => run.files.filter(({ file }) => file.path.includes(`.${number}.`));

tap.test('a .both file passes in Node and in real Chromium', () => {
  expect(outcomesOf(1).map(({ file, status }) => `${file.runtime} ${status}`)).toEqual([
    'node passed',
    'chromium passed',
  ]);
  expect(run.output).toMatch(/^Node\n.*Chrome\/\d+/);
});

tap.test('a failing .both file fails in both, at the same source line', () => {
  const location = { file: join(project.cwd, 'test/test.2.#1 50%25.both.ts'), line: 4, column: 15 };
  expect(outcomesOf(2).map(({ tests }) => tests[0].failures[0].location)).toEqual([location, location]);
});

tap.test('each file gets a fresh context, and its output changes no verdict', () => {
  expect([...outcomesOf(3), ...outcomesOf(4)].map(({ status }) => status)).toEqual(['passed', 'passed']);
});

for (const [number, what, text] of [
  [5, 'imports a Node module', 'this file runs in the browser'],
  [6, 'throws while loading', 'early'],
  [7, 'never calls tap.start()', 'tap.start()'],
  [8, 'navigates away', 'navigated away'],
  ['a', 'has a timer that throws after its last test', 'late'],
  [9, 'has an unhandled rejection', 'lost'],
]) {
  tap.test(`a browser file that ${what} fails, and says so`, () => {
    const [{ status, failures, tests }] = outcomesOf(number);
    expect(status).toEqual('failed');
    expect([...failures, ...tests.flatMap((test) => test.failures)].map(({ message }) => message).join()).toInclude(
      text,
    );
  });
}

const LOOPS = {
  'test/test.browser.ts': tapFile(
    `tap.test('done', () => {}); tap.test('loops', () => { console.log('looping'); for (;;); });`,
  ),
};

tap
  .timeout(120_000)
  .test('SIGINT ends a page that loops, keeps its finished tests, and leaves no browser', async (tools) => {
    tools.skipIf(process.platform !== 'linux', 'the processes are read from /proc');
    const { child, until, done } = makeProject(LOOPS).start();
    await until('looping');
    const children = readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8')
      .trim()
      .split(' ')
      .map(Number);
    expect(children.map((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8')).join()).toInclude('--headless');
    child.kill('SIGINT');
    expect(await done).toMatchObject({ exitCode: 1, lastLine: '1 passed, 1 failed, 0 skipped' });
    await untilGone(children);
  });

tap.test('without a browser, browser files fail and say how to get one', async () => {
  const { counts, failures } = await project.run({ stopAt: 1, env: { TSTEST_BROWSER: join(project.cwd, 'none') } });
  expect(counts).toEqual({ passed: 1, failed: 1, skipped: 0 });
  expect(failures[0].message).toInclude('npx playwright-core install chromium');
});

export default tap.start();

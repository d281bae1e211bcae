import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { CALLS, readLcov, SAMPLE } from './sample.js';

const using = (calls) =>
  tapFile(`import { size, adder, Box } from '../src/a.js';\ntap.test('uses it', async () => { ${calls} });`);
const base = { 'src/a.ts': SAMPLE, 'test/a.test.ts': using(CALLS) };

tap.test('the event gives the figures and the place of lcov.info', async () => {
  const project = makeProject(base);
  const { events } = await project.run({ coverage: true });
  expect(events.find(({ type }) => type === 'coverage')).toEqual({
    type: 'coverage',
    lcovPath: join(project.cwd, 'coverage', 'lcov.info'),
    files: [
      {
        path: 'src/a.ts',
        lines: { covered: 8, total: 14 },
        functions: { covered: 3, total: 6 },
        branches: { covered: 4, total: 8 },
        uncoveredLines: [6, 10, 11, 14, 22, 25],
      },
    ],
  });
});

tap.test('included files that nothing loads are at zero, and excluded ones are left out', async () => {
  const project = makeProject({
    ...base,
    'src/testimonials.ts': 'export const idle = (a: boolean) => a || 1;',
    'src/types.ts': 'export interface A { a: 1 }',
    'src/a.test.ts': 'Date.now();',
    'src/broken.ts': 'const = ;',
    'src/generated/b.ts': 'Date.now();',
  });
  const { warnings } = await project.run({
    coverage: true,
    coverageInclude: ['./src/'],
    coverageExclude: ['**/generated'],
  });
  const lcov = readLcov(project.cwd);
  expect(Object.keys(lcov)).toEqual(['src/a.ts', 'src/testimonials.ts']);
  expect(lcov['src/testimonials.ts']).toEqual({ lines: '1:0', functions: 'idle:0', branches: '1:- 1:-' });
  expect(warnings).toContain('Coverage leaves out src/broken.ts');
});

tap.test('ignore comments take code out of the figures', async () => {
  const source = `export function size() {}
/* v8 ignore next */
export function a() { return 1; }
/* c8 ignore start */
export function b() { return 1; }
/* c8 ignore stop */
export function c() {}`;
  const project = makeProject({ 'src/a.ts': source, 'test/a.test.ts': using('size();') });
  await project.run({ coverage: true });
  expect(readLcov(project.cwd)['src/a.ts'].lines).toEqual('1:1 7:0');
});

tap.test('a killed file is named in a warning', async () => {
  // A process that kills itself writes its counts first.
  const kill = `(await import('node:child_process')).spawnSync(process.execPath, ['-e', 'process.kill(process.ppid, 9)']);`;
  const project = makeProject({ ...base, 'test/b.test.ts': using(`size(11); ${kill}`) });
  const { warnings } = await project.run({ coverage: true });
  expect(warnings).toContain('killed or did not run: test/b.test.ts (node).');
});

tap.test('a source that changes during the run is named in a warning', async () => {
  const rewrite = `(await import('node:fs')).writeFileSync('src/a.ts', 'Date.now();');`;
  const project = makeProject({ ...base, 'test/a.test.ts': using(CALLS + rewrite) });
  expect((await project.run({ coverage: true })).warnings).toContain('Coverage of src/a.ts is too low');
});

tap.test('the old lcov.info is gone before the first test, and its neighbours stay', async () => {
  const check = `size(1); expect((await import('node:fs')).existsSync('out/lcov.info')).toEqual(false);`;
  const project = makeProject({ ...base, 'test/a.test.ts': using(check), 'out/lcov.info': 'old', 'out/mine.txt': '' });
  expect((await project.run({ coverage: true, coverageDir: 'out' })).ok).toEqual(true);
  expect(readdirSync(join(project.cwd, 'out')).sort()).toEqual(['lcov.info', 'mine.txt']);
  expect(Object.keys(readLcov(project.cwd, 'out'))).toEqual(['src/a.ts']);
});

tap.test('a folder in the place of lcov.info is refused, not deleted', async () => {
  const project = makeProject({ ...base, 'coverage/lcov.info/mine.txt': '' });
  const { exitCode, stderr } = await project.tstest('test/', '--coverage');
  expect(exitCode).toEqual(2);
  expect(stderr).toContain('--coverage-dir');
  expect(existsSync(join(project.cwd, 'coverage/lcov.info/mine.txt'))).toEqual(true);
});

export default tap.start();

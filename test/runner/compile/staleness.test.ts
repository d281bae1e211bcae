import { chmodSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { installed } from './differential.js';

const json = JSON.stringify;
const CACHE = '.nogit/tstest-cache';
/** A project whose one test is named after the default export of `specifier`. */
const showing = (specifier, files) =>
  makeProject({
    'test/a.test.ts': tapFile(`import value from '${specifier}';\ntap.test(String(value), async () => {});`),
    ...files,
  });
const shown = async (project) => {
  const { tests, failures } = await project.run();
  return [...tests.map(({ name }) => name), ...failures.map(({ message }) => message)].join();
};

const FIELD = { 'value.ts': `class A { field?: string }\nexport default 'field' in new A();` };
const defining = (useDefineForClassFields) => json({ compilerOptions: { useDefineForClassFields } });
const TWO = { 'one.ts': 'export default 1;', 'two.ts': 'export default 2;' };
const mapping = (target) => json({ type: 'module', imports: { '#value': target } });
const aliasing = (target) => json({ compilerOptions: { paths: { value: [target] } } });

const CHANGES = [
  {
    name: 'the tsconfig',
    files: { ...FIELD, 'tsconfig.json': defining(true) },
    change: { 'tsconfig.json': defining(false) },
    seen: ['true', 'false'],
  },
  {
    name: 'an extended tsconfig',
    files: { ...FIELD, 'tsconfig.json': json({ extends: './base.json' }), 'base.json': defining(true) },
    change: { 'base.json': defining(false) },
    seen: ['true', 'false'],
  },
  {
    name: 'paths',
    from: 'value',
    files: { ...TWO, 'tsconfig.json': aliasing('./one.ts') },
    change: { 'tsconfig.json': aliasing('./two.ts') },
    seen: ['1', '2'],
  },
  {
    name: 'which file an import means',
    from: '../value',
    files: { 'value/index.ts': 'export default 1;' },
    change: { 'value.ts': 'export default 2;' },
    seen: ['1', '2'],
  },
  {
    name: 'the type of the package',
    files: { 'value.ts': 'export default typeof module;' },
    change: { 'package.json': '{}' },
    seen: ['undefined', 'object'],
  },
  {
    name: 'the imports of the package',
    from: '#value',
    files: { ...TWO, 'package.json': mapping('./one.ts') },
    change: { 'package.json': mapping('./two.ts') },
    seen: ['1', '2'],
  },
  {
    name: 'the version of a package, which now imports a source',
    from: 'loader',
    files: { ...TWO, ...installed('loader', { main: 'i.mjs' }, { 'i.mjs': 'export default 1;' }) },
    change: installed(
      'loader',
      { main: 'i.mjs', version: '2.0.0' },
      {
        'i.mjs': `const path = '../../two.js'; export default (await import(path)).default;`,
      },
    ),
    seen: ['1', '2'],
  },
];

for (const { name, from = '../value.js', files, change, seen } of CHANGES) {
  tap.test(`the next run in the same process sees a change of ${name}`, async () => {
    const project = showing(from, files);
    const before = await shown(project);
    project.write(change);
    expect([before, await shown(project)]).toEqual(seen);
  });
}

tap.test('an edit that keeps the size and the time of a file is seen', async () => {
  const project = showing('../value.js', {});
  for (const value of ['1', '2']) {
    project.write({ 'value.ts': `export default ${value};` });
    utimesSync(join(project.cwd, 'value.ts'), 1e9, 1e9);
    expect(await shown(project)).toEqual(value);
  }
});

tap.test('a damaged cache is a miss', async () => {
  const project = showing('../one.js', TWO);
  await shown(project);
  for (const damage of ['{"version":3,"sour', 'null']) {
    const names = readdirSync(join(project.cwd, CACHE));
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) writeFileSync(join(project.cwd, CACHE, name), damage);
    expect(await shown(project)).toEqual('1');
  }
});

tap.test('a cache that cannot be written serves nothing old', async () => {
  const project = showing('../one.js', TWO);
  const cache = join(project.cwd, CACHE);
  await shown(project);
  project.write({ 'one.ts': 'export default 3;' });
  chmodSync(cache, 0o555);
  expect(await shown(project).finally(() => chmodSync(cache, 0o755))).toEqual('3');
  // Root and Windows ignore the mode of a folder, but nobody can write below a file.
  rmSync(cache, { recursive: true });
  project.write({ [CACHE]: '', 'one.ts': 'export default 4;' });
  expect(await shown(project)).toEqual('4');
});

tap.test('two runs at once share a cold cache', async () => {
  const project = showing('../one.js', TWO);
  const ends = await Promise.all([project.tstest('test/'), project.tstest('test/')]);
  expect(ends.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
  expect(await shown(project)).toEqual('1');
});

tap.test('an import of a source that could not be seen ahead fails with a hint', async () => {
  const project = showing('outer', {
    'value.ts': 'enum Value { A } export default Value.A;',
    ...installed('outer', { main: 'i.mjs' }, { 'i.mjs': `export { default } from 'inner';` }),
    ...installed(
      'inner',
      { main: 'i.mjs' },
      { 'i.mjs': `const path = '../../value.ts'; export default (await import(path)).default;` },
    ),
  });
  const { failures, warnings } = await project.run();
  expect(failures).toHaveLength(1);
  expect(warnings).toContain('--tsx');
  expect((await project.run({ tsx: true })).tests.map(({ name }) => name)).toEqual(['0']);
});

export default tap.start();

import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { importing, passing, watching } from './watching.js';

const TWO_FILES = {
  'src/a.ts': `export { value } from './deep.js';`,
  'src/deep.ts': 'export const value = 1;',
  'src/b.ts': 'export const value = 1;',
  'test/a.test.ts': importing('../src/a.js'),
  'test/b.test.ts': importing('../src/b.js'),
};

async function started(files, args = []) {
  const project = makeProject(files);
  const watch = watching(project, args);
  const at = (path) => join(project.cwd, path);
  return { ...watch, project, at, first: await watch.next() };
}

// A second run for one step would show up as the wrong files in the step after it.
tap.test(
  'an edit, a new file, a rename, a save by rename, a syntax error and its fix rerun the right files once',
  async () => {
    const { project, at, first, save, next } = await started(TWO_FILES);
    expect(first.ran).toEqual(['a', 'b']);
    expect((await save({ 'src/deep.ts': 'export const value = 2;' })).ran).toEqual(['a']);
    expect((await save({ 'test/new/folder/c.test.ts': passing })).ran).toEqual(['new/folder/c']);

    renameSync(at('test/new/folder/c.test.ts'), at('test/d.test.ts'));
    expect((await next()).ran).toEqual(['d']);

    project.write({ 'src/b.ts.1234': 'export const value = 3;' });
    renameSync(at('src/b.ts.1234'), at('src/b.ts'));
    expect((await next()).ran).toEqual(['b']);

    renameSync(at('src/deep.ts'), at('src/deep.ts~'));
    const moved = await save({ 'src/deep.ts': 'export const value = 4;' });
    expect([moved.ran, moved.text.includes('1 passed, 0 failed')]).toEqual([['a'], true]);

    const broken = await save({ 'src/b.ts': 'export const value = ;' });
    expect([broken.ran, broken.text.includes('SyntaxError')]).toEqual([['b'], true]);
    const other = await save({ 'test/d.test.ts': `${passing}\n` });
    expect([other.ran, other.text.includes('1 file is not passing')]).toEqual([['d'], true]);
    const fixed = await save({ 'src/b.ts': 'export const value = 5;' });
    expect([fixed.ran, fixed.text.includes('not passing')]).toEqual([['b'], false]);
    expect((await save({ 'src/a.ts': 'export const value = 6;' })).ran).toEqual(['a']);
  },
);

tap.test('a module that goes, comes back, gains an import or is shadowed reruns its importers', async () => {
  const { at, save, next } = await started({ ...TWO_FILES, 'src/plain.js': 'export const value = 1;' });
  rmSync(at('src/deep.ts'));
  expect((await next()).text).toInclude(`Cannot find module './deep.js'`);
  expect((await save({ 'src/deep.ts': 'export const value = 2;' })).text).toInclude('1 passed, 0 failed');
  expect((await save({ 'src/b.ts': `export { value } from './plain.js';` })).ran).toEqual(['b']);
  const shadowed = await save({ 'src/plain.ts': 'export const value = 0;' });
  expect([shadowed.ran, shadowed.text.includes('0 passed, 1 failed')]).toEqual([['b'], true]);
});

tap.test('00init, JSON, tsconfig with its base, and package.json count', async () => {
  const { save } = await started({
    'tsconfig.json': '{ "extends": "./config/base" }',
    'config/base.json': '{}',
    'data.json': '{ "value": 1 }',
    'test/json.test.ts': importing('../data.json'),
    'test/sub/a.test.ts': passing,
  });
  expect((await save({ 'test/sub/00init.ts': '1;' })).ran).toEqual(['sub/a']);
  expect((await save({ 'data.json': '{ "value": 2 }' })).ran).toEqual(['json']);
  expect((await save({ 'test/sub/00init.ts': '2;' })).ran).toEqual(['sub/a']);
  for (const path of ['config/base.json', 'tsconfig.json', 'package.json'])
    expect((await save({ [path]: '{ "type": "module", "compilerOptions": {} }' })).ran).toEqual(['json', 'sub/a']);
});

tap.test('a linked package outside the folder is watched', async () => {
  const project = makeProject({
    '../lib/package.json': '{ "name": "lib", "type": "module", "exports": "./src/index.ts" }',
    '../lib/src/index.ts': 'export const value = 1;',
    'test/a.test.ts': importing('lib'),
    'test/b.test.ts': passing,
  });
  mkdirSync(join(project.cwd, 'node_modules'));
  symlinkSync(join(project.cwd, '../lib'), join(project.cwd, 'node_modules/lib'), 'junction');
  const { next, save } = watching(project);
  await next();
  const { ran, text } = await save({ '../lib/src/index.ts': 'export const value = 0;' });
  expect([ran, text.includes('0 passed, 1 failed')]).toEqual([['a'], true]);
});

tap.test('a file with a computed import reruns on any change to a source', async () => {
  const { save } = await started({
    ...TWO_FILES,
    'test/c.test.ts': tapFile(`tap.test('t', async () => void (await import(['..', 'src', 'b.ts'].join('/'))));`),
  });
  expect((await save({ 'src/deep.ts': 'export const value = 2;' })).ran).toEqual(['a', 'c']);
});

tap.test('a browser file reruns for what only its bundle holds', async () => {
  const { first, save } = await started({
    'package.json': '{ "type": "module", "imports": { "#env": { "browser": "./web.js", "default": "./node.js" } } }',
    'web.js': 'export const value = 1;',
    'node.js': 'export const value = 1;',
    'test/page.browser.test.ts': importing('#env'),
    'test/server.test.ts': importing('#env'),
  });
  expect(first.text).toInclude('2 passed, 0 failed');
  const { ran, text } = await save({ 'web.js': 'export const value = 0;' });
  expect([ran, text.includes('0 passed, 1 failed')]).toEqual([['page.browser'], true]);
});

tap.test('a change that affects nothing says so, and an ignored one is silent', async () => {
  const { project, next, save } = await started(TWO_FILES, ['--watch-ignore', 'gen,**/{b,c}.ts']);
  project.write({ 'src/b.ts': '', 'src/gen/x.ts': '1;', 'notes.md': 'x', 'src/unused.ts': '1;' });
  expect((await next('no test file is affected.')).text).toMatch(
    /\nsrc\/unused\.ts changed; no test file is affected\.$/,
  );
  expect((await save({ 'src/deep.ts': 'export const value = 2;' })).ran).toEqual(['a']);
});

tap.test('with no test file, it waits for one', async () => {
  const { first, save } = await started({});
  expect(first.text).toInclude('Waiting for a test file');
  expect((await save({ 'test/a.test.ts': passing })).ran).toEqual(['a']);
});

export default tap.start();

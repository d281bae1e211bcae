import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tapFile } from '../project.js';

export const ODD_TEXTS = [
  '<script>alert("&")</script> ]]>',
  '::error::injected',
  'first\n  ::error file=x::injected\r\nnot ok 99\nBail out!',
  'a ##[error]injected',
  '\x1b[2J\x9b\0\ufffe',
  'a # SKIP no',
  'a \\# TODO no\n# TODO',
  '⟧ größe 100%0A, {',
];

/** A failing test for each odd text, which is its name, its output, its message and a line of its diff. */
export const ODD = {
  'test/odd.test.ts': tapFile(`for (const text of ${JSON.stringify(ODD_TEXTS)}) tap.test(text, () => {
  console.log(text);
  throw Object.assign(new Error(text), { name: 'AssertionError', expected: text + '\\na', actual: text + '\\nb' });
});`),
};

export const PASSING = { 'test/a.test.ts': tapFile(`tap.test('good', () => console.log('not ok 1 - a log'));`) };

/** Passes, with CI set: one test passes, and two tests and a file are skipped. */
export const SKIPPING = {
  ...PASSING,
  'test/b.test.ts': tapFile(`tap.skip.test('later', () => {});\ntap.todo.test('some day', () => {});`),
  'test/c.nonci.test.ts': tapFile(`tap.test('local', () => {});`),
};

export const FAILING = { 'test/d.test.ts': tapFile(`tap.test('bad', () => {\n  expect(1).toEqual(2);\n});`) };
export const BROKEN = { 'test/e.test.ts': 'const = 1;' };

export const read = (project, path) => readFileSync(join(project.cwd, path), 'utf8');

/** The lines that GitHub's runner would obey. */
export const commandsIn = (text) =>
  text.split(/\r\n?|\n/).filter((line) => line.trimStart().startsWith('::') || line.includes('##['));

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export const TESTS_PER_FILE = 20;

const withExpect = (source) => ({
  imports: `import { expect, test } from '${source}';`,
  register: 'test',
  check: (actual, expected) => `expect(${actual}).toEqual(${expected})`,
});

const DIALECTS = {
  tstest: {
    ...withExpect(),
    imports: `import { expect, tap } from 'tstest-kit/tapbundle';`,
    register: 'tap.test',
    ending: 'export default tap.start();',
  },
  vitest: withExpect('vitest'),
  bun: withExpect('bun:test'),
  node: {
    imports: `import { deepStrictEqual } from 'node:assert';\nimport { test } from 'node:test';`,
    register: 'test',
    check: (actual, expected) => `deepStrictEqual(${actual}, ${expected})`,
  },
};

const range = (length) => [...Array(length).keys()];

function sourceModule(id) {
  return [
    `export enum Tier${id} { Hot, Cold }`,
    `export interface Item${id} { name: string; bytes: number; tier: Tier${id} }`,
    `export const item${id} = (bytes: number): Item${id} =>`,
    `  ({ name: \`part${id}/\${bytes}\`, bytes, tier: bytes < 10 ? Tier${id}.Hot : Tier${id}.Cold });`,
  ].join('\n');
}

function testFile({ imports, register, check, ending = '' }, file, id) {
  const tests = range(TESTS_PER_FILE).map((bytes) => {
    const expected = `{ name: 'part${id}/${bytes}', bytes: ${bytes}, tier: ${bytes < 10 ? 0 : 1} }`;
    return `${register}('item ${bytes} of file ${file}', async () => { ${check(`items.item${id}(${bytes})`, expected)}; });`;
  });
  return [imports, `import * as items from '../src/index.js';`, ...tests, ending].join('\n');
}

/** Writes a project of small TypeScript modules behind one index, which every test file imports, for one runner. */
export function writeSuite(folder, dialect, { files, modules = 10 }) {
  rmSync(folder, { recursive: true, force: true });
  for (const name of ['src', 'test']) mkdirSync(join(folder, name), { recursive: true });
  const write = (path, text) => writeFileSync(join(folder, path), `${text}\n`);
  write('package.json', '{ "type": "module" }');
  for (const id of range(modules)) write(`src/part${id}.ts`, sourceModule(id));
  write(
    'src/index.ts',
    range(modules)
      .map((id) => `export * from './part${id}.js';`)
      .join('\n'),
  );
  for (const file of range(files)) write(`test/${file}.test.ts`, testFile(DIALECTS[dialect], file, file % modules));
  return folder;
}

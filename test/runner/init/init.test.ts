import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { planIgnoreFile } from '../../../ts/runner/init/plan-ignore-file.js';
import { planManifest } from '../../../ts/runner/init/plan-manifest.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject } from '../project.js';

const FIRST = 'test/first.test.ts';
const read = ({ cwd }, path) => readFileSync(join(cwd, path), 'utf8');
const readAll = (project) => [FIRST, 'package.json', '.gitignore'].map((path) => read(project, path));

tap.test('in an empty folder, init writes a test that passes, and a second init changes nothing', async () => {
  const project = makeProject({});
  rmSync(join(project.cwd, 'package.json'));
  const first = await project.tstest('init');
  expect(first.exitCode).toEqual(0);
  expect(first.stdout.match(/^created /gm).length).toEqual(3);
  expect(first.stdout).toMatch(/npm install --save-dev .*\n {2}npm test .*\n {2}npx tstest --watch /);
  const written = readAll(project);
  expect(JSON.parse(written[1])).toEqual({ private: true, type: 'module', scripts: { test: 'tstest' } });
  expect(written[2]).toEqual('node_modules\n.nogit\n');

  expect((await project.tstest('init')).stdout.match(/^kept /gm).length).toEqual(3);
  expect(readAll(project)).toEqual(written);
  expect((await project.tstest()).lastLine).toEqual('1 passed, 0 failed, 0 skipped');
});

tap.test("a project's own script and test stay, and the next command names the file", async () => {
  const manifest = '{ "scripts": { "test": "jest" } }';
  const project = makeProject({
    'package.json': manifest,
    [FIRST]: 'mine',
    'pnpm-lock.yaml': '',
    'node_modules/tstest-kit/package.json': '{}',
  });
  const { stdout } = await project.tstest('init');
  expect(readAll(project).slice(0, 2)).toEqual(['mine', manifest]);
  expect(stdout).toInclude('scripts.test is already "jest"');
  expect(stdout).toInclude(`Next:\n  pnpm exec tstest ${FIRST} `);
});

tap.test('where tsc would refuse imports in a .ts file, the test is an .mts file', async () => {
  const project = makeProject({
    'package.json': '{ "type": "commonjs" }',
    'tsconfig.json': '{ "compilerOptions": { "verbatimModuleSyntax": true } }',
  });
  expect((await project.tstest('init')).stdout).toStartWith('created  test/first.test.mts ');
});

const PLACEHOLDER = JSON.stringify('echo "Error: no test specified" && exit 1');
for (const [name, before, after] of [
  ['nothing in it', '{}', '{\n  "scripts": {\n    "test": "tstest"\n  }\n}'],
  ['one line', '{"name":"zoë","n":1.0}\n', '{"name":"zoë","n":1.0,"scripts":{"test":"tstest"}}\n'],
  ["npm's placeholder", `{ "scripts": { "test": ${PLACEHOLDER} } }`, '{ "scripts": { "test": "tstest" } }'],
  [
    'a BOM, CRLF and tabs',
    '\ufeff{\r\n\t"files": ["a", "b"]\r\n}\r\n',
    '\ufeff{\r\n\t"files": ["a", "b"],\r\n\t"scripts": {\r\n\t\t"test": "tstest"\r\n\t}\r\n}\r\n',
  ],
  [
    'other scripts',
    '{\n    "scripts": {\n        "a": "}"\n    },\n    "x": { "test": "" }\n}',
    '{\n    "scripts": {\n        "a": "}",\n        "test": "tstest"\n    },\n    "x": { "test": "" }\n}',
  ],
  ['empty scripts', '{\n\t"scripts": { }\n}', '{\n\t"scripts": {\n\t\t"test": "tstest"\n\t}\n}'],
]) {
  tap.test(`a CommonJS package.json with ${name} gains the script and nothing else`, async () => {
    const { step } = await planManifest(makeProject({ 'package.json': before, 'index.js': '' }).cwd);
    expect(String(step.content)).toEqual(after);
  });
}

for (const [before, added] of [
  ['dist', '\nnode_modules\n.nogit\n'],
  ['\ufeffnode_modules/\r\n# .nogit\r\n', '.nogit\r\n'],
  ['\ufeff', 'node_modules\n.nogit\n'],
  ['**/node_modules/**\n.nogit/testlogs\n', '.nogit\n'],
  ['/node_modules \n.nogit/*\n', undefined],
  ['node_modules\n!.nogit/test_snapshots\n', undefined],
  [Buffer.from('\ufeffdist\r\n', 'utf16le'), undefined],
]) {
  tap.test(`the .gitignore ${JSON.stringify(String(before))} ${added ? 'is added to' : 'is kept'}`, () => {
    const { content } = planIgnoreFile(makeProject({ '.gitignore': before }).cwd);
    expect(content?.toString()).toEqual(added && before + added);
  });
}

for (const [files, message] of [
  [{ 'package.json': '{ "name": ' }, 'package.json cannot be read'],
  [{ 'package.json': '[]' }, 'must hold an object'],
  [{ 'package.json': '{ "scripts": [] }' }, 'must be an object'],
  [{ 'package.json': Buffer.from('\ufeff{}', 'utf16le') }, 'is in UTF-16'],
  [{ test: '' }, 'is not a folder'],
]) {
  tap.test(`init writes nothing when it says "${message}"`, async () => {
    const project = makeProject(files);
    const { exitCode, stderr } = await project.tstest('init');
    expect(stderr).toInclude(message);
    expect(exitCode).toEqual(2);
    expect([FIRST, '.gitignore'].filter((path) => existsSync(join(project.cwd, path)))).toEqual([]);
  });
}

export default tap.start();

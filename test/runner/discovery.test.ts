import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { readMarkers } from '../../ts/runner/discover/file-markers.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { makeProject, tapFile } from './project.js';

const PASSES = tapFile(`tap.test('a', () => {});`);
const filesNamed = (...paths) => Object.fromEntries(paths.map((path) => [path, PASSES]));
const started = ({ events }) => events.filter(({ type }) => type === 'file:start').map(({ file }) => file.path);

tap.test('a folder yields its test files at any depth, in name order, and nothing else', async () => {
  const found = ['test/a.spec.js', 'test/b.test.tsx', 'test/deep/er/test.one.ts', 'test/test.mjs', 'test/testTwo.ts'];
  const others = [
    'test/lib.ts',
    'test/test.d.ts',
    'test/.hidden/a.test.ts',
    'test/node_modules/a.test.ts',
    'test/a.test.md',
  ];
  const run = await makeProject(filesNamed(...found, ...others)).run();
  expect(started(run)).toEqual(found);
  expect(run.counts.passed).toEqual(found.length);
});

tap.test('a file named outright always runs, a glob picks scripts, and no file runs twice', async () => {
  const project = makeProject(filesNamed('.odd/check.ts', 'src/a.check.ts', 'src/b.ts'));
  const run = await project.run({ paths: ['.odd/check.ts', 'src/*.check.ts', './src/a.check.ts'] });
  expect(started(run)).toEqual(['.odd/check.ts', 'src/a.check.ts']);
});

tap.test('a file that is named through a link to the project keeps its name, and runs once', async () => {
  const project = makeProject(filesNamed('test/a.test.ts'));
  const alias = join(project.cwd, '../alias');
  symlinkSync(project.cwd, alias, 'junction');
  expect(started(await project.run({ cwd: alias, paths: [join(alias, 'test'), 'test'] }))).toEqual(['test/a.test.ts']);
});

tap.test('a project without tests is pointed to tstest init', async () => {
  for (const files of [{}, filesNamed('test/lib.ts')])
    await expect(makeProject(files).run()).rejects.toThrow(/tstest init/);
});

for (const [args, text] of [
  [['src'], 'test*.ts, test.*, *.test.* and *.spec.*'],
  [['test', 'tset'], 'There is no file or folder tset'],
  [['test/*.nope.ts'], 'No test files match test/*.nope.ts'],
  [['--startFrom', '2'], 'past the last'],
  [['--timeout', 'soon'], 'number of seconds'],
  [['--grep', '('], 'Invalid regular expression'],
  [['--shard', '3/2'], 'i/n'],
  [['--quite'], 'Did you mean --quiet?'],
]) {
  tap.test(`tstest ${args.join(' ')} exits with 2 and names the cause`, async () => {
    const { exitCode, stderr } = await makeProject(filesNamed('test/a.test.ts', 'src/lib.ts')).tstest(...args);
    expect(stderr).toInclude(text);
    expect(exitCode).toEqual(2);
  });
}

for (const [name, runtimes] of Object.entries({
  'test.a.ts': [],
  'browser.test.ts': [],
  'test.nodes.ts': [],
  'test.a.Browser.ts': ['chromium'],
  'a.both.test.ts': ['node', 'chromium'],
  'test.a.node+deno.nonci.ts': ['node', 'deno'],
  'test.all.ts': ['node', 'chromium', 'deno', 'bun'],
})) {
  tap.test(`${name} picks ${runtimes.join(' and ') || 'no runtime'}`, () =>
    expect(readMarkers(name).runtimes).toEqual(runtimes),
  );
}

tap.test('a .nonci file is skipped, visibly, when CI is set', async () => {
  const project = makeProject(filesNamed('test/test.a.nonci.ts', 'test/test.b.ts'));
  expect((await project.run()).counts).toEqual({ passed: 2, failed: 0, skipped: 0 });
  const { stdout, lastLine } = await project.start([], { env: { CI: '1' } }).done;
  expect(stdout).toInclude('Skipped: it is marked .nonci');
  expect(lastLine).toEqual('1 passed, 0 failed, 1 skipped');
});

/** Passes only when the file named `other` runs at the same time. */
const meets = (own, other) =>
  tapFile(`import { existsSync, writeFileSync } from 'node:fs';
    tap.test('${own}', async (tools) => { writeFileSync('${own}', ''); while (!existsSync('${other}')) await tools.delayFor(5); });`);

tap.test('plain files run first, then each group together, the groups in number order', async () => {
  const project = makeProject({
    ...filesNamed('test/test.a.para__10.ts', 'test/test.z.ts'),
    'test/test.b.para__2.ts': meets('b', 'c'),
    'test/test.c.para__2.ts': meets('c', 'b'),
  });
  const run = await project.run({ timeoutSeconds: 60 });
  expect(started(run).map((path) => path[10])).toEqual(['z', 'b', 'c', 'a']);
  expect(run.ok).toBeTrue();
});

tap.test('--jobs runs plain files together', async () => {
  const project = makeProject({ 'test/a.test.ts': meets('a', 'b'), 'test/b.test.ts': meets('b', 'a') });
  expect((await project.run({ jobs: 2, timeoutSeconds: 60 })).counts.passed).toEqual(2);
});

for (const type of ['module', 'commonjs']) {
  tap.test(`no code of a ${type} file runs before the file ahead of it has ended`, async () => {
    const run = await makeProject({
      'package.json': JSON.stringify({ type }),
      'test/a.test.ts': tapFile(`import { writeFileSync } from 'node:fs';
        tap.test('a', async (tools) => { await tools.delayFor(400); process.on('exit', () => writeFileSync('ended', '')); });`),
      'test/early.ts': `import { existsSync } from 'node:fs'; export const ended = existsSync('ended');`,
      'test/b.test.ts': tapFile(`import { ended } from './early.js'; tap.test('b', () => expect(ended).toBeTrue());`),
    }).run();
    expect(run.counts).toEqual({ passed: 2, failed: 0, skipped: 0 });
  });
}

tap.test('00init.ts runs to its end before each file beside it, in the same process', async () => {
  const run = await makeProject({
    'test/00init.ts': 'await new Promise((resolve) => setTimeout(resolve, 5)); globalThis.ready = true;',
    'test/a.test.ts': tapFile(`const { ready } = globalThis; tap.test('a', () => expect(ready).toBeTrue());`),
    'test/sub/b.test.ts': tapFile(`tap.test('b', () => expect(globalThis.ready).toBeUndefined());`),
  }).run();
  expect(run.counts).toEqual({ passed: 2, failed: 0, skipped: 0 });
});

tap.test('--startFrom and --stopAt count files from 1, and shards cover every file once', async () => {
  const project = makeProject(filesNamed('test/1.test.ts', 'test/2.test.ts', 'test/3.test.ts'));
  expect(started(await project.run({ startFrom: 2, stopAt: 2 }))).toEqual(['test/2.test.ts']);
  expect(started(await project.run({ shard: { index: 1, count: 2 } }))).toEqual(['test/1.test.ts', 'test/3.test.ts']);
  expect(started(await project.run({ shard: { index: 2, count: 2 } }))).toEqual(['test/2.test.ts']);
});

tap.test('suites written for the packages that this one replaces run unedited', async () => {
  const importing = (name) => PASSES.replace('tstest-kit/tapbundle', name);
  const files = {
    'test/test.a.ts': importing('@git.zone/tstest/tapbundle'),
    'test/test.b.cts': importing('@push.rocks/tapbundle'),
  };
  for (const tsx of [false, true])
    expect((await makeProject(files).run({ tsx })).counts).toMatchObject({ passed: 2, failed: 0 });
});

export default tap.start();

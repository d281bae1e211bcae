import { transform } from 'esbuild';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { CALLS, EXPECTED, plain, readLcov, SAMPLE } from './sample.js';

const using = (calls, from = '../src/a.js') =>
  tapFile(`import { size, adder, Box } from '${from}';\ntap.test('uses it', async () => { ${calls} });`);
const commonJs = { 'package.json': '{}' };
const plainCommonJs = `${plain(SAMPLE).replaceAll('export ', '')}module.exports = { size, adder, Box };`;
const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

async function measure(files, options = {}) {
  const project = makeProject(files, 'my project');
  const result = await project.run({ coverage: true, ...options });
  expect(result.failures).toEqual([]);
  expect(result.ok).toEqual(true);
  expect(result.warnings).toEqual('');
  return readLcov(project.cwd);
}

const WAYS = {
  'a linked ES module': {},
  'CommonJS that was compiled ahead': { files: commonJs },
  'an ES module under tsx': { options: { tsx: true } },
  'CommonJS under tsx': { files: commonJs, options: { tsx: true } },
  'a module in a shared process': { options: { isolate: 'module' } },
  'CommonJS in a shared process': { files: commonJs, options: { isolate: 'module' } },
  'a browser bundle': { options: { web: true } },
  'a source with a byte-order mark and CRLF': { source: windows(SAMPLE) },
  'such a source under tsx': { source: windows(SAMPLE), options: { tsx: true } },
  'such a source in the browser': { source: windows(SAMPLE), options: { web: true } },
  'a UTF-16 source': { source: Buffer.from(windows(SAMPLE), 'utf16le') },
  'plain JavaScript': { path: 'src/a.js', source: windows(plain(SAMPLE)) },
  'plain CommonJS': {
    path: 'src/a.js',
    source: windows(plainCommonJs),
    files: commonJs,
    expected: { ...EXPECTED, lines: `${EXPECTED.lines} 27:1` },
  },
};
for (const [way, given] of Object.entries(WAYS)) {
  const { path = 'src/a.ts', source = SAMPLE, files = {}, options = {}, expected = EXPECTED } = Object(given);
  tap.test(`counts are exact for ${way}`, async () => {
    const lcov = await measure({ [path]: source, 'test/a.test.ts': using(CALLS), ...files }, options);
    expect(lcov).toEqual({ [path]: expected });
  });
}

const BARE = `export function size(n: number) {
  if (n > 10) return 1;
  if (n > 20)
    n++;
  else n--;
  if (n < 5) n++; else if (n) n--;
  for (const _ of [])
    n++;
  while (n > 99)
    n--;
  return n;
}`;
for (const [way, given] of Object.entries(WAYS).slice(0, 7)) {
  const { files = {}, options = {} } = Object(given);
  tap.test(`bodies without braces have their own counts in ${way}`, async () => {
    const lcov = await measure({ 'src/a.ts': BARE, 'test/a.test.ts': using('size(1);'), ...files }, options);
    expect(lcov['src/a.ts']).toEqual({
      lines: '1:1 2:1 3:1 4:0 5:1 6:1 7:1 8:0 9:1 10:0 11:1',
      functions: 'size:1',
      branches: '2:0 2:1 3:0 3:1 6:1 6:0 6:0 6:0',
    });
  });
}

tap.test('built JavaScript with a source map is reported as its source', async () => {
  const { code, map } = await transform(SAMPLE, { loader: 'ts', sourcemap: true, sourcefile: '../src/a.ts' });
  const lcov = await measure({
    'src/a.ts': SAMPLE,
    'dist/a.js': `${code}//# sourceMappingURL=a.js.map\n`,
    'dist/a.js.map': map,
    'test/a.test.ts': using(CALLS, '../dist/a.js'),
  });
  expect(lcov).toEqual({ 'src/a.ts': EXPECTED });
});

const MERGED = {
  lines: '1:2 4:3 5:3 6:1 8:2 10:0 11:0 13:2 14:0 17:1 18:1 20:1 22:0 25:0',
  functions: 'size:3 unused:0 adder:1 (anonymous):0 open:1 close:0',
  branches: '5:1 5:2 8:0 8:2 18:1 18:0 20:1 20:0',
};
const first = { 'src/a.ts': SAMPLE, 'test/a.test.ts': using(CALLS) };

tap.test('Node and the browser add up', async () => {
  expect(
    await measure({ ...first, 'test/b.chromium.test.ts': using('size(11);'), 'test/00init.ts': 'Date.now();' }),
  ).toEqual({
    'src/a.ts': MERGED,
  });
});

tap.test('files that share a process add up', async () => {
  const lcov = await measure({ ...first, 'test/b.test.ts': using('size(11);') }, { isolate: 'module' });
  expect(lcov).toEqual({ 'src/a.ts': MERGED });
});

tap.test('CommonJS counts after a shared process has collected it as garbage', async () => {
  const collect = `import { setFlagsFromString } from 'node:v8'; import { runInNewContext } from 'node:vm';
    tap.test('collects', async () => { setFlagsFromString('--expose-gc'); runInNewContext('gc')(); });`;
  const later = { 'test/b.test.ts': tapFile(collect), 'test/c.test.ts': tapFile(collect) };
  expect(await measure({ ...first, ...commonJs, ...later }, { isolate: 'module' })).toEqual({ 'src/a.ts': EXPECTED });
});

tap.test('a forked child adds to its parent', async () => {
  const fork = `const { fork } = await import('node:child_process');
    await new Promise((done) => fork('test/child.ts').on('exit', done));`;
  const child = `import { size } from '../src/a.js'; size(11);`;
  const lcov = await measure({ ...first, 'test/a.test.ts': using(CALLS + fork), 'test/child.ts': child });
  expect(lcov).toEqual({ 'src/a.ts': MERGED });
});

tap.test('branches after a rewritten import() keep their places', async () => {
  const lcov = await measure({
    'src/b.js': 'export {};',
    'src/a.ts': `export const size = async (n: number) => (await import('./b.js')) && (n ? 1 : 2);`,
    'test/a.test.ts': using('await size(0);'),
  });
  expect(lcov['src/a.ts'].branches).toEqual('1:1 1:1 1:0 1:1');
});

tap.test('a bundled module that is never imported has run nothing', async () => {
  const files = {
    'src/a.ts': `Date.now();\nexport const a = 1;\nexport function f() {}`,
    'test/a.test.ts': tapFile(`tap.test('waits', async () => () => import('../src/a.js'));`),
  };
  expect((await measure(files, { web: true }))['src/a.ts'].lines).toEqual('1:0 2:0 3:0');
});

tap.test('what esbuild adds for decorators, enums and using is not counted', async () => {
  const source = `const keep = (value: any, _: unknown) => value;
export enum Size { Big }
declare const later: number;
export class Box {
  @keep
  open() {
    using lock = { [Symbol.dispose]() {} };
    return lock;
  }
  @keep
  close() {
    return 1;
  }
}`;
  const lcov = await measure({ 'src/a.ts': source, 'test/a.test.ts': using('new Box().open();') });
  expect(lcov['src/a.ts']).toEqual({
    lines: '1:2 2:1 6:1 7:1 8:1 11:0 12:0',
    functions: 'keep:2 open:1 dispose:1 close:0',
    branches: '',
  });
});

export default tap.start();

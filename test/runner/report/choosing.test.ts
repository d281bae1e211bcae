import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { makeProject, tapFile } from '../project.js';
import { PASSING, read } from './samples.js';

const ON_END = `if (event.type === 'run:end')`;
const FACTORY = `({ write }) => ({ onEvent(event) { ${ON_END} write('mine\\n'); } })`;
const MODULES = {
  './object.js': `export default { onEvent(event) { ${ON_END} console.log('mine'); } };`,
  'factory.mjs': `export default async (context) => (${FACTORY})(context);`,
  './common.cjs': `module.exports = ${FACTORY};`,
  './class.ts': `export default class { constructor(private context: { write(text: string): void }) {}
    onEvent = (event: { type: string }) => { ${ON_END} this.context.write('mine\\n'); }; }`,
  './common.cts': `const factory: unknown = ${FACTORY}; export default factory;`,
};

for (const [name, source] of Object.entries(MODULES)) {
  tap.test(`the module ${name} takes the terminal's place`, async () => {
    const result = await makeProject({ ...PASSING, [name]: source }).tstest('--reporter', name);
    expect(result).toMatchObject({ stdout: 'mine\n', stderr: '', exitCode: 0 });
  });
}

tap.test('a package of the project reports to a file, beside other reporters', async () => {
  const project = makeProject({
    ...PASSING,
    'node_modules/mine/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/mine/main.js': `export default ${FACTORY};`,
  });
  const { stdout } = await project.tstest('--reporter', 'mine=a=b.txt', '--reporter', 'terminal=log.txt', '--json');
  expect(read(project, 'a=b.txt')).toEqual('mine\n');
  expect(read(project, 'log.txt')).toEndWith('\n1 passed, 0 failed, 0 skipped\n');
  expect(stdout).toStartWith('{"type":"run:start"');
});

tap.test('a module that fails at the very end fails the run in the other reports too', async () => {
  const late = `export const usesStdout = false;
    export default { async onEvent(event) { ${ON_END} throw new Error('no network'); } };`;
  const project = makeProject({ ...PASSING, 'late.js': late });
  const { stdout, lastLine, exitCode } = await project.tstest('--reporter', 'tap=out.tap', '--reporter', './late.js');
  expect(stdout).toInclude('no network');
  expect([lastLine, exitCode]).toEqual(['1 passed, 1 failed, 0 skipped', 1]);
  expect(read(project, 'out.tap')).toInclude('not ok 2 - the run');
});

const MISTAKES = [
  ['--json --reporter tap', '--reporter tap and --json would both write to stdout'],
  ['--json --reporter github', 'would both write to stdout'],
  ['--reporter tap=a --reporter junit=./a', 'would write the same file'],
  ['--reporter junit=', 'is incomplete'],
  ['--reporter junit=package.json/out.xml', 'Cannot write the report package.json/out.xml'],
  ['--reporter junit=test', 'Cannot write the report test'],
  ['--reporter juint', 'There is no reporter juint. Name one of github, json, junit, tap, terminal'],
  ['--reporter ./missing.js', 'There is no reporter ./missing.js'],
  ['--reporter ./r.js', 'failed to load: Unexpected token', 'const = 1;'],
  ['--reporter ./r.js', 'has no default export', 'export const onEvent = () => {};'],
  ['--reporter ./r.js', 'has no onEvent method', 'export default class {}'],
  ['--reporter ./r.js', 'failed to start: no token', 'export default () => { throw new Error("no token"); };'],
  ['--reporter ./r.js=out', 'cannot be handed a file', 'export default { onEvent() {} };'],
  ['--logfile', 'Cannot write logs to .nogit/testlogs'],
];

for (const [flags, message, source = ''] of MISTAKES) {
  tap.test(`${flags} stops before any test with "${message}"`, async () => {
    const project = makeProject({
      'test/a.test.ts': tapFile(`(await import('node:fs')).writeFileSync('ran', '');`),
      'r.js': source,
      '.nogit': 'a file',
    });
    const { stdout, stderr, exitCode } = await project.tstest(...flags.split(' '));
    expect(stderr).toInclude(message);
    expect([exitCode, stdout, existsSync(join(project.cwd, 'ran'))]).toEqual([2, '', false]);
  });
}

export default tap.start();

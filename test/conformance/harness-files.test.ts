import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fixtures } from '../../ts_tapbundle/fixtures/index.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { mapPlugin } from './harness-plugin.mjs';
import { startNode } from './harness-process.js';
import { beside, conformance } from './start-command.js';

async function checkModule(name, source, ...flags) {
  const cwd = await fixtures.tempDir();
  await writeFile(join(cwd, name), `const mapPlugin = ${mapPlugin};\nfunction __name(f) { return f; }\n${source}`);
  return conformance([`./${name}`, ...flags], { cwd });
}

async function runTestFile(call, ...flags) {
  const path = join(await fixtures.tempDir(), 'mine.test.ts');
  const source = [
    "import { conformance } from 'tstest-kit/conformance';",
    "import { tap } from 'tstest-kit/tapbundle';",
    "import { fixtures } from 'tstest-kit/tapbundle_node';",
    `const mapPlugin = ${mapPlugin};`,
    call,
    'export default tap.start();',
  ];
  await writeFile(path, source.join('\n'));
  return (await startNode([beside('../../cli.js'), path, ...flags])).ended;
}

const CHECKED = "if (config.bucketName !== 'conformance' || !config.provider) throw new Error('bad config');";
for (const [name, source] of Object.entries({
  'async.ts': `export async function createPlugin(config: Record<string, string>) { ${CHECKED} return mapPlugin(); }`,
  'sync.mjs': `export function createPlugin(config) { ${CHECKED} return mapPlugin(); }`,
  'common.cjs': `module.exports = Object.assign({}, { createPlugin(config) { ${CHECKED} return mapPlugin(); } });`,
})) {
  tap.test(`${name} is a target, and each group that it cannot take is one skip`, async () => {
    const { code, stdout } = await checkModule(name, source, '--only', 'copy,faults,requests');
    expect(code, stdout).toEqual(0);
    expect(stdout).toMatch(/^ {2}copy +✓/m);
    expect(stdout).toMatch(/^ {2}faults .* 1 skipped/m);
  });
}

for (const [bug, move, said] of [
  ['throws from a timer', "new Promise(() => setTimeout(() => { throw new Error('stray'); }))", 'stray'],
  ['ends the process', 'process.exit(0)', 'exit'],
  ['never leaves a loop', '{ for (;;); }', 'blocked the event loop'],
]) {
  tap.testParallel(`a plugin that ${bug} is reported by case`, async () => {
    const source = `export const createPlugin = () => mapPlugin(() => ({ move: () => ${move} }));`;
    const { code, stdout, stderr, failed } = await checkModule('bad.mjs', source, '--only', 'copy.move');
    expect([code, failed], stdout).toEqual([1, ['copy.move']]);
    expect(stdout + stderr).toInclude(said);
  });
}

const LOSSY = '() => mapPlugin((sound) => ({ move: async () => {} }))';

tap.test('a known difference that fails is a todo with its reason, and the file passes', async () => {
  const call = `conformance('mine', ${LOSSY}, { known: { 'copy.move': 'moves are queued' } });`;
  const { code, stdout } = await runTestFile(call, '--grep', 'copy.move:|setup.known', '--verbose');
  expect(code, stdout).toEqual(0);
  expect(stdout).toInclude('moves are queued');
});

tap.test('a known difference that passes, or names no case, fails and says to remove it', async () => {
  const call = "conformance('mine', () => mapPlugin(), { known: { 'copy.move': 'once', 'copy.mvoe': 'typo' } });";
  const { code, stdout } = await runTestFile(call, '--grep', 'copy.move:|setup.known');
  expect(code).toEqual(1);
  expect(stdout).toInclude('it passes now, so remove copy.move from the list');
  expect(stdout).toInclude('no case is called copy.mvoe, so remove that from the list');
});

tap.test('a server fixture made by open lasts through the suite, and plain tstest shows the prefix', async () => {
  const call = "conformance('mine', () => fixtures.s3Server());";
  const { code, stdout } = await runTestFile(call, '--grep', 'setup|faults.refused-get|requests.head');
  expect(code, stdout).toEqual(0);
  expect(stdout).toMatch(/\b5 passed/);
  expect(stdout).toMatch(/mine: writes only below tstest-conformance-\w+\/ and will make about [\d,]+ requests/);
});

export default tap.start();

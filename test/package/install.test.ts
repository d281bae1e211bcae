import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../runner/project.js';
import { installInto, manifest } from './install-into.js';

const entryPoints = Object.keys(manifest.exports).filter((subpath) => !subpath.endsWith('.json'));

const USES_S3 = `import { tap, expect } from 'tstest-kit/tapbundle';
import { fixtures } from 'tstest-kit/tapbundle_node';

tap.test('an upload comes back', async () => {
  const s3 = await fixtures.s3Server();
  await s3.store.put('report.txt', 'hello');
  // @ts-expect-error A key is a string, which shows that the types are real.
  await s3.store.put(1, '').catch(() => {});
  const cli = await fixtures.s3cli(s3);
  expect((await cli.run('cat', 'report.txt')).stdout).toEqual('hello');
});
export default tap.start();
`;

/** What `npm pack` ships. It is asked about a copy without scripts: npm 10 runs `prepare` even when told not to. */
function packedPaths() {
  const { cwd } = makeProject({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  for (const path of [...manifest.files, '.gitignore'])
    cpSync(join(kitRoot, path), join(cwd, path), { recursive: true });
  const listing = execFileSync('npm pack --dry-run --json', { cwd, shell: true, stdio: 'pipe' });
  return Object.values(JSON.parse(listing))[0].files.map(({ path }) => path);
}

const project = makeProject({
  'package.json': '{}',
  'test/commonjs.test.ts': USES_S3,
  'test/module.test.mts': USES_S3,
  'provider.ts': readFileSync(join(kitRoot, 'examples/provider/map-provider.ts')),
  'entries.mts': entryPoints
    .map((subpath, n) => `export * as entry${n} from 'tstest-kit${subpath.slice(1)}';`)
    .join('\n'),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, exactOptionalPropertyTypes: true, module: 'nodenext', noEmit: true },
  }),
});
const node = (...args) => project.start(args, { command: [process.execPath] }).done;

tap.beforeAll(async () => {
  installInto(project.cwd, packedPaths());
  expect(await node('node_modules/tstest-kit/cli.js', 'init')).toMatchObject({ exitCode: 0 });
});

for (const flags of [[], ['--tsx']]) {
  tap.test(`the packed tstest ${flags.join()} runs the S3 fixture from CommonJS and from an ES module`, async () => {
    const { stdout, stderr } = await node('node_modules/tstest-kit/cli.js', ...flags);
    expect(stdout + stderr).toEndWith('3 passed, 0 failed, 0 skipped\n');
  });
}

tap.test('a copy that was never built, and a Node that is too old, each say so', async () => {
  const { start } = makeProject({ 'cli.js': readFileSync(join(kitRoot, 'cli.js')) });
  const run = (...flags) => start([...flags, 'cli.js'], { command: [process.execPath] }).done;
  expect(await run()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('has not been built') });
  expect(await run('--import', 'data:text/javascript,delete process.getBuiltinModule')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('is too old'),
  });
});

tap.test('every entry point of the packed package loads', async () => {
  expect(await node('--input-type=module', '-e', readFileSync(join(project.cwd, 'entries.mts'), 'utf8'))).toMatchObject(
    { exitCode: 0 },
  );
});

tap.test('the packed types, the test that init writes and the example provider check under strict', async () => {
  expect(await node(join(kitRoot, 'node_modules/typescript/bin/tsc'))).toMatchObject({ stdout: '', exitCode: 0 });
});

export default tap.start();

import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../runner/project.js';

const manifest = JSON.parse(readFileSync(join(kitRoot, 'package.json'), 'utf8'));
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

/** Lays out what `npm pack` would ship, with only the declared dependencies beside it, and without the network. */
function installInto(cwd) {
  const listing = execFileSync('npm pack --dry-run --ignore-scripts --json', {
    cwd: kitRoot,
    shell: true,
    stdio: 'pipe',
  });
  const [{ files }] = Object.values(JSON.parse(listing));
  for (const { path } of files) cpSync(join(kitRoot, path), join(cwd, 'node_modules/tstest-kit', path));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(cwd, 'node_modules', name)), { recursive: true });
    symlinkSync(join(kitRoot, 'node_modules', name), join(cwd, 'node_modules', name), 'junction');
  }
}

const project = makeProject({
  'package.json': '{}',
  'test/commonjs.test.ts': USES_S3,
  'test/module.test.mts': USES_S3,
  'entries.mts': entryPoints
    .map((subpath, n) => `export * as entry${n} from 'tstest-kit${subpath.slice(1)}';`)
    .join('\n'),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', noEmit: true },
  }),
});
const node = (...args) => project.start(args, { command: [process.execPath] }).done;

tap.beforeAll(() => installInto(project.cwd));

for (const flags of [[], ['--tsx']]) {
  tap.test(`the packed tstest ${flags.join()} runs the S3 fixture from CommonJS and from an ES module`, async () => {
    const { stdout, stderr } = await node('node_modules/tstest-kit/cli.js', ...flags);
    expect(stdout + stderr).toEndWith('2 passed, 0 failed, 0 skipped\n');
  });
}

tap.test('every entry point of the packed package loads', async () => {
  expect(await node('--input-type=module', '-e', readFileSync(join(project.cwd, 'entries.mts'), 'utf8'))).toMatchObject(
    { exitCode: 0 },
  );
});

tap.test('the packed types check under strict', async () => {
  expect(await node(join(kitRoot, 'node_modules/typescript/bin/tsc'))).toMatchObject({ stdout: '', exitCode: 0 });
});

export default tap.start();

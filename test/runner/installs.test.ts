import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describeSharing } from '../../ts/runner/perf/checkout/describe-sharing.js';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { kitRoot, makeProject, tapFile } from './project.js';

tap.test('code that another install has cached does not put its path into stacks', async () => {
  const project = makeProject({ 'test/a.test.ts': tapFile(`tap.test('a', () => console.log(new Error().stack));`) });
  const other = join(project.cwd, '../other-install');
  for (const name of ['package.json', 'cli.js', 'dist'])
    cpSync(join(kitRoot, name), join(other, name), { recursive: true });
  symlinkSync(join(kitRoot, 'node_modules'), join(other, 'node_modules'), 'junction');
  const first = await project.start(['--verbose'], { command: [process.execPath, join(other, 'cli.js')] }).done;
  expect(first.stdout).toInclude('other-install');
  const { output } = await project.run();
  expect(output).toInclude('tap-core.cjs');
  expect(output).not.toInclude('other-install');
});

tap.test('--against warns of a shared copy of a folder, but not of a tarball', () => {
  const dependencies = { packed: 'file:../packed-1.0.0.tgz', copied: 'file:../copied' };
  const { cwd } = makeProject({ 'package.json': JSON.stringify({ dependencies }) });
  const shared = new Map(Object.keys(dependencies).map((name) => [name, join(cwd, 'node_modules', name)]));
  const warnings = describeSharing(cwd, cwd, cwd, { own: new Set(), shared });
  expect(warnings).toHaveLength(1);
  expect(warnings[0]).toInclude('the same copied');
});

export default tap.start();

// Bundles each entry point into dist/. With --types it also writes the declarations.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

const entries = {
  runner: 'ts/runner/index.ts',
  tapbundle: 'ts_tapbundle/index.ts',
  tapbundle_node: 'ts_tapbundle/fixtures/index.ts',
  tapbundle_protocol: 'ts_tapbundle_protocol/index.ts',
  conformance: 'ts_tapbundle/conformance/index.ts',
  'conformance-run': 'ts_tapbundle/conformance/run.ts',
  storage: 'ts/storage/index.ts',
  fs: 'ts/fs/index.ts',
  server: 'ts/server/index.ts',
  s3cli: 'ts/s3cli/index.ts',
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
const common = {
  absWorkingDir: root,
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
};
// The worker is CommonJS, because Node starts that sooner.
await build({ ...common, entryPoints: ['ts/runner/worker/main.ts'], outfile: 'dist/worker.cjs', format: 'cjs' });
await build({
  ...common,
  entryPoints: entries,
  outdir: 'dist',
  chunkNames: 'chunk-[name]-[hash]',
  splitting: true,
  format: 'esm',
});

if (process.argv.includes('--types')) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
}

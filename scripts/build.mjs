// Bundles each entry point into dist/. With --types it also writes the declarations.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Small packages on a start-up path. Finding and loading one costs Node more than running it. */
const INLINED = ['@push.rocks/smarttime', 'commander', 'es-module-lexer', 'get-tsconfig', 'import-meta-resolve', 'picocolors'];

/** What every test file loads is one file, and the other entry points share its state. */
const CORE = ['index', 'tap/index', 'expect/index'].map((name) => join(root, 'ts_tapbundle', `${name}.js`));
const shareCore = {
  name: 'share-core',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*index\.js$/ }, ({ path, resolveDir }) => {
      const isCore = CORE.includes(resolve(resolveDir, path));
      return isCore ? { path: './tap-core.js', external: true } : undefined;
    });
  },
};

/** An `import` of a built-in module reads all its lazy properties, which loads much of Node that we never use. */
const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z_:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path: path.replace(/^(?:node:)?/, 'node:'), namespace: 'builtin', sideEffects: false } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

const common = {
  absWorkingDir: root,
  bundle: true,
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  metafile: true,
  logLevel: 'warning',
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
const results = await Promise.all([
  // CommonJS, because Node starts that sooner.
  build({ ...common, entryPoints: ['ts/runner/worker/main.ts'], outfile: 'dist/worker.cjs', format: 'cjs' }),
  build({
    ...common,
    stdin: { contents: CORE.map((path) => `export * from ${JSON.stringify(path)};`).join(''), resolveDir: root },
    outfile: 'dist/tap-core.js',
  }),
  // One file, with lazy parts that are evaluated on use: many small chunks cost more to find than this costs to skim.
  build({
    ...common,
    entryPoints: ['ts/runner/index.ts'],
    outfile: 'dist/runner.cjs',
    format: 'cjs',
    define: { 'import.meta.url': 'importMetaUrl' },
    banner: { js: '"use strict";const importMetaUrl = require("node:url").pathToFileURL(__filename).href;' },
  }),
  build({
    ...common,
    outdir: 'dist',
    splitting: true,
    entryPoints: {
      tapbundle_node: 'ts_tapbundle/fixtures/index.ts',
      tapbundle_protocol: 'ts_tapbundle_protocol/index.ts',
      conformance: 'ts_tapbundle/conformance/index.ts',
      'conformance-run': 'ts_tapbundle/conformance/run.ts',
      storage: 'ts/storage/index.ts',
      fs: 'ts/fs/index.ts',
      server: 'ts/server/index.ts',
      s3cli: 'ts/s3cli/index.ts',
    },
    chunkNames: 'kit-[name]-[hash]',
    plugins: [lazyBuiltins, shareCore],
  }),
]);

const { metafile } = await build({ ...common, entryPoints: ['ts_tapbundle/index.ts'], write: false });
const publicNames = Object.values(metafile.outputs)[0].exports;
writeFileSync(join(root, 'dist/tapbundle.js'), `export { ${publicNames.join(', ')} } from './tap-core.js';\n`);

writeFileSync(join(root, 'dist/runner.js'), `export { runCli, runTests } from './runner.cjs';\n`);

const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(resolve(root, folder, 'package.json'), 'utf8'));
  const file = readdirSync(resolve(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(resolve(root, folder, file), 'utf8') : ''}`;
});
writeFileSync(join(root, 'dist/third-party-licences.txt'), notices.join('\n\n'));

if (process.argv.includes('--types')) {
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { cwd: root, stdio: 'inherit' });
}

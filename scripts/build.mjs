// Bundles each entry point into dist/. With --types it also writes the declarations.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** Small packages on a start-up path. Finding and loading one costs Node more than running it. */
const INLINED = [
  '@push.rocks/smarttime',
  'commander',
  'es-module-lexer',
  'get-tsconfig',
  'import-meta-resolve',
  'mrmime',
  'picocolors',
  'smol-toml',
];

/** What every test file loads is one file, tap-core.cjs, and the other entry points share its state. */
const CORE = ['index', 'tap/index', 'expect/index'].map((name) => join(root, 'ts_tapbundle', `${name}.js`));

const coreSource = {
  contents: CORE.map((path) => `export * from ${JSON.stringify(path)};`).join(''),
  resolveDir: root,
};

/** ES module text that loads a CommonJS file. An `import` would have Node scan all of it for the names it exports. */
const requiring = (file) => `process.getBuiltinModule('node:module').createRequire(import.meta.url)('./${file}')`;

/** The folders of ts/ that are built as CommonJS, which every entry point shares: a provider is registered once. */
const PARTS = ['fs', 'storage', 'bucket', 'cluster', 'server', 's3cli'];

/** A part with a public.ts publishes only that. Our own modules get all of its index, from a second file. */
const hasPublicPart = (name) => existsSync(join(root, 'ts', name, 'public.ts'));
const wholeOf = (name) => (hasPublicPart(name) ? `${name}-whole` : name);

/** What is built apart, by the source files that lead to it. */
const BUILT_APART = new Map([
  ...CORE.map((path) => [path, 'tap-core']),
  ...PARTS.map((name) => [join(root, 'ts', name, 'index.js'), name]),
]);

/** Through this stand-in, even an `import()` in the source ends in the quicker `require`. */
function requireParts(bundler) {
  bundler.onLoad({ filter: /./, namespace: 'part' }, ({ path }) => ({
    contents: `module.exports = require('./${path}.cjs');`,
  }));
  bundler.onResolve({ filter: /./, namespace: 'part' }, ({ path }) => ({ path, external: true }));
}

const shareParts = {
  name: 'share-parts',
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*index\.js$/ }, ({ path, resolveDir }) => {
      const name = BUILT_APART.get(resolve(resolveDir, path));
      if (!name) return undefined;
      return bundler.initialOptions.format === 'esm'
        ? { path: `./${wholeOf(name)}.js`, external: true }
        : { path: name, namespace: 'part' };
    });
    requireParts(bundler);
  },
};

/** These take milliseconds to load, and many runs never call them. Each loads when one of its names is first read. */
const builtinsOnUse = {
  name: 'builtins-on-use',
  setup(bundler) {
    bundler.onResolve(
      { filter: /^node:(child_process|crypto|module|stream\/(consumers|promises)|timers\/promises|zlib)$/ },
      ({ path }) => ({
        path,
        namespace: 'on-use',
      }),
    );
    bundler.onLoad({ filter: /./, namespace: 'on-use' }, ({ path }) => ({
      contents: `let real;
        const get = (_, name) => name === '__esModule' ? undefined : (real ??= process.getBuiltinModule('${path}'))[name];
        module.exports = Object.create(new Proxy({}, { get }));`,
    }));
  },
};

const longCommandsApart = {
  name: 'long-commands-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /\/long-commands\.js$/ }, () => ({ path: 'long-commands', namespace: 'part' }));
    requireParts(bundler);
  },
};

/** An `import` of a built-in module reads all its lazy properties, which loads much of Node that we never use. */
const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z_:/]+$/ }, ({ path, kind }) =>
      isBuiltin(path) && kind !== 'dynamic-import'
        ? { path: path.replace(/^(?:node:)?/, 'node:'), namespace: 'builtin', sideEffects: false }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

const esm = {
  absWorkingDir: root,
  bundle: true,
  external: Object.keys(dependencies).filter((name) => !INLINED.includes(name)),
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  metafile: true,
  logLevel: 'warning',
};
/** What must start quickly is a single CommonJS file. Its lazy parts are skimmed at start, and evaluated on use. */
const cjs = {
  ...esm,
  format: 'cjs',
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 160,
  define: { 'import.meta.url': 'importMeta.url' },
  banner: {
    js: '"use strict";const importMeta={get url(){return require("node:url").pathToFileURL(__filename).href}};',
  },
};

rmSync(join(root, 'dist'), { recursive: true, force: true });
const results = await Promise.all([
  build({ ...esm, entryPoints: ['ts_tapbundle/index.ts'], outfile: 'dist/tapbundle.browser.js' }),
  build({
    ...cjs,
    stdin: coreSource,
    outfile: 'dist/tap-core.cjs',
  }),
  build({ ...cjs, entryPoints: ['ts/runner/worker/main.ts'], outfile: 'dist/worker.cjs' }),
  build({ ...cjs, entryPoints: ['ts/runner/index.ts'], outfile: 'dist/runner.cjs', plugins: [longCommandsApart] }),
  build({ ...cjs, entryPoints: ['ts/runner/cli/long-commands.ts'], outfile: 'dist/long-commands.cjs' }),
  build({
    ...cjs,
    entryPoints: ['ts/s3cli/cluster/supervisor.ts'],
    outfile: 'dist/cluster-supervisor.cjs',
    plugins: [shareParts],
  }),
  ...PARTS.map((name) =>
    build({
      ...cjs,
      entryPoints: [`ts/${name}/index.ts`],
      outfile: `dist/${name}.cjs`,
      plugins: ['server', 'cluster'].includes(name) ? [shareParts] : [shareParts, builtinsOnUse],
    }),
  ),
  build({
    ...esm,
    entryPoints: {
      tapbundle_node: 'ts_tapbundle/fixtures/index.ts',
      tapbundle_protocol: 'ts_tapbundle_protocol/public.ts',
      conformance: 'ts_tapbundle/conformance/index.ts',
      'conformance-run': 'ts_tapbundle/conformance/run.ts',
    },
    outdir: 'dist',
    splitting: true,
    chunkNames: 'kit-[name]-[hash]',
    plugins: [lazyBuiltins, shareParts],
  }),
]);

for (const [name, source, file] of [
  ['tapbundle', { entryPoints: ['ts_tapbundle/index.ts'] }, 'tap-core.cjs'],
  ['tap-core', { stdin: coreSource }, 'tap-core.cjs'],
  ['runner', { entryPoints: ['ts/runner/index.ts'] }, 'runner.cjs'],
  ...PARTS.map((name) => [wholeOf(name), { entryPoints: [`ts/${name}/index.ts`] }, `${name}.cjs`]),
  ...PARTS.filter(hasPublicPart).map((name) => [name, { entryPoints: [`ts/${name}/public.ts`] }, `${name}.cjs`]),
]) {
  const { metafile } = await build({ ...esm, ...source, write: false });
  const names = Object.values(metafile.outputs)[0].exports.join(', ');
  writeFileSync(join(root, `dist/${name}.js`), `export const { ${names} } = ${requiring(file)};\n`);
}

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

import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, extname, join, resolve } from 'node:path';
import type { BuildFailure, Loader, Plugin } from 'esbuild';
import { decodeText, detectEncoding } from '../../text/index.js';
import { kitAliases } from '../kit.js';
import { loadEsbuild } from './load-esbuild.js';
import type { Project } from './project.js';
import { CompileError, toFailure } from './transform.js';

export interface BrowserBundle {
  code: string;
  /** A source map as JSON. Its sources are relative to the working folder. */
  map: string;
  /** The absolute path of every file in the bundle. */
  inputs: string[];
}

/** As the `browser` condition in package.json has it. */
const forBrowser = (file: string): string => file.replace(/\btapbundle\.js$/, 'tapbundle.browser.js');

const kitFallback: Plugin = {
  name: 'kit-fallback',
  setup(build) {
    const filter = /^(?:tstest-kit|@git\.zone\/tstest|@push\.rocks\/tapbundle)(?:\/|$)/;
    build.onResolve({ filter }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData === kitFallback.name || !kitAliases[path]) return undefined;
      const installed = await build.resolve(path, { kind, resolveDir, pluginData: kitFallback.name });
      return { path: installed.errors.length === 0 ? installed.path : forBrowser(kitAliases[path]) };
    });
  },
};

/** esbuild reads only UTF-8. */
const decodeSources: Plugin = {
  name: 'decode-sources',
  setup(build) {
    build.onLoad({ filter: /\.(?:[cm]?ts|tsx)$/ }, ({ path }) => {
      const bytes = readFileSync(path);
      const loader: Loader = extname(path) === '.tsx' ? 'tsx' : 'ts';
      return detectEncoding(bytes) === 'utf-8' ? undefined : { contents: decodeText(bytes), loader };
    });
  },
};

/** Bundles files that run in this order into one ES module. Throws a `CompileError`. */
export async function bundleForBrowser(paths: string[], { cwd, tsconfig }: Project): Promise<BrowserBundle> {
  const { build } = loadEsbuild();
  const imports = paths
    .map((path) => JSON.stringify(path))
    .map((path) => (paths.length > 1 ? `await import(${path});` : `import ${path};`));
  const result = await build({
    absWorkingDir: cwd,
    stdin: { contents: imports.join('\n'), resolveDir: dirname(paths[0]) },
    outfile: join(cwd, 'bundle.js'),
    write: false,
    bundle: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    tsconfig: tsconfig?.path,
    keepNames: true,
    sourcemap: 'external',
    metafile: true,
    // A package's "sideEffects": false must not drop the test file, which is imported for nothing else.
    ignoreAnnotations: true,
    treeShaking: false,
    logLevel: 'silent',
    plugins: [kitFallback, decodeSources],
  }).catch((error: BuildFailure) => {
    if (!error.errors) throw error;
    throw new CompileError(
      error.errors.slice(0, 5).map((message) => {
        const missing = /^Could not resolve "(.*)"/.exec(message.text)?.[1];
        const hint = missing && isBuiltin(missing) ? ': it is part of Node, and this file runs in the browser' : '';
        return toFailure({ ...message, text: message.text + hint }, resolve(cwd, message.location?.file ?? paths[0]));
      }),
    );
  });
  const textOf = (ending: string): string => result.outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  const inputs = Object.keys(result.metafile.inputs).map((input) => resolve(cwd, input));
  return { code: textOf('.js'), map: textOf('.js.map'), inputs };
}

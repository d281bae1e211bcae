import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build, transform } from 'esbuild';

/**
 * Builds ts/NAME as dist/NAME.cjs, and one more CommonJS file, a pack, for each `import()` of its own source.
 * esbuild splits only ES modules, and into dozens of chunks. Each file costs Node a fixed time, so a pack holds all the
 * chunks that its import needs and no earlier pack has. The source files in `first` get their packs first.
 */
export async function buildInPacks(name, first, esm, cjs) {
  const entry = `ts/${name}/index.ts`;
  const result = await build({
    ...esm,
    entryPoints: { [name]: entry },
    outdir: 'dist',
    splitting: true,
    chunkNames: '[name]-[hash]',
    write: false,
  });
  const { outputs } = result.metafile;
  const order = [entry, ...first];
  const rank = (path) => [...order, outputs[path].entryPoint].indexOf(outputs[path].entryPoint);
  const heads = Object.keys(outputs).filter((path) => outputs[path].entryPoint);
  heads.sort((one, other) => rank(one) - rank(other));

  const packOf = new Map();
  const claim = (path, pack) => {
    if (packOf.has(basename(path))) return;
    packOf.set(basename(path), pack);
    for (const each of outputs[path].imports) if (!each.external && each.kind !== 'dynamic-import') claim(each.path, pack);
  };
  for (const [at, path] of heads.entries()) claim(path, `${name}${at ? `-${basename(path, '.js')}` : ''}.cjs`);

  const { target, format, minifyWhitespace, minifySyntax, define } = cjs;
  const packs = new Map();
  for (const { path, text } of result.outputFiles) {
    const pack = packOf.get(basename(path));
    const required = text.replace(/\bimport\(("\.\/[\w-]+\.c?js")\)/g, 'Promise.resolve().then(() => require($1))');
    // For the platform `node`, esbuild would list the exports in dead code, and then rename the classes of those names.
    const { code } = await transform(required, { target, format, minifySyntax, define });
    // As in Node, a default import of a CommonJS package is all of its exports, whatever its `__esModule` says.
    const asInNode = code.replace(/\b(__toESM\d*\(require\("[^".][^"]*"\))\)/g, '$1, 1)');
    const linked = asInNode.replace(/\brequire\("\.\/([\w-]+\.js)"\)/g, (_, id) =>
      packOf.get(id) === pack ? `loadChunk("${id}")` : `require("./${packOf.get(id)}").loadChunk("${id}")`,
    );
    // The parentheses have V8 compile the function at once, and not skim it first.
    packs.set(pack, [...(packs.get(pack) ?? []), `"${basename(path)}": (function (module) {${linked}\n})`]);
  }

  const dist = join(esm.absWorkingDir, 'dist');
  mkdirSync(dist, { recursive: true });
  for (const [pack, chunks] of packs) {
    const source = `const packChunks = {${chunks.join(',')}}, packModules = {};
      function loadChunk(id) {
        if (!packModules[id]) packChunks[id]((packModules[id] = { exports: {} }));
        return packModules[id].exports;
      }
      Object.defineProperty(exports, 'loadChunk', { value: loadChunk });
      ${pack === `${name}.cjs` ? `Object.assign(exports, loadChunk("${name}.js"));` : ''}`;
    const { code } = await transform(source, { target, minifyWhitespace, lineLimit: cjs.lineLimit });
    writeFileSync(join(dist, pack), cjs.banner.js + code);
  }
  return result;
}

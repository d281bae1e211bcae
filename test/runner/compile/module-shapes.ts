import { join } from 'node:path';
import { kitRoot } from '../project.js';
import { installed, type Shape } from './differential.js';

const PACKAGES = {
  ...installed(
    'esm-only',
    { type: 'module', exports: './i.js' },
    { 'i.js': `see('order', 'esm-only'); export default 'd'; export const named = 1;` },
  ),
  ...installed(
    'classic',
    {},
    {
      'index.js': `see('order', 'classic'); exports.named = 1; exports.hasMain = require.main !== undefined;`,
      'deep.js': `module.exports = 'js';`,
      'deep.ts': `module.exports = 'ts';`,
      'folder/package.json': '{ "main": "main.js" }',
      'folder/main.js': `module.exports = 'main';`,
      'folder/index.js': `module.exports = 'index';`,
    },
  ),
  ...installed(
    'babelled',
    {},
    {
      'index.js': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 'd'; exports.named = 1;`,
    },
  ),
  ...installed(
    'dual',
    { exports: { import: './i.mjs', require: './r.cjs' } },
    { 'i.mjs': `export default 'import';`, 'r.cjs': `module.exports = 'require';` },
  ),
  ...installed(
    'awaits',
    { type: 'module', exports: './i.js' },
    {
      'i.js': `see('order', 'before'); export default await new Promise((r) => setImmediate(r, 'late')); see('order', 'after');`,
    },
  ),
};

/** Sources that mean the same in both formats. */
const SOURCES = {
  'src/first.ts': `see('order', 'first');`,
  'src/counter.ts': `see('order', 'counter'); export let count = 0; export const add = () => ++count;`,
  'src/a.ts': `import { b } from './b.js'; see('order', 'a'); export function a() { return 'a' + b(); }`,
  'src/b.ts': `import { a } from './a.js'; see('a in the cycle', typeof a); export function b() { return 'b'; }`,
  'src/both.ts': `export default 'ts';`,
  'src/both.js': `export default 'js';`,
  'src/folder/index.ts': `export default 'index.ts';`,
  'src/folder/index.js': `export default 'index.js';`,
  'src/data.json': '{ "name": "data", "list": [1], "not-a-name": 2 }',
  'src/typed.json': '[1]',
  'src/lazy.ts': `see('order', 'lazy'); export default 'd'; export const state = {};`,
  'src/throws.ts': `see('order', 'throws'); export const x = 1; throw new Error('at load');`,
  'src/thrower.mts': `type T = 1;\n\nexport const make = (): Error => new Error('x');`,
  'src/language.ts': `
    export enum Colour { Red, Green = 'g' }
    export const enum Flag { A = 1 << 2 }
    export namespace Space { export const inner = 1; export namespace Deep { export const x = 2; } }
    export class Point { constructor(public x: number, private y = 2) {} static named = () => {}; }
    export default function () {}
    export const arrow = () => {};
    const name = 1; export const shadow = (() => { function name() {} return name; })();
    const log = (value, context) => { see('decorator', [context.kind, context.name]); };
    @log export class Decorated { @log method() {} @log accessor field = 1; }
    export function make(): Error {
      return new Error('x');
    }`,
};

const COMMON = `import 'see';
  import './../src/first.js';
  import classic from 'classic';
  import { add, count } from '../src/counter';
  import esmOnly, { named } from 'esm-only';
  import babelled from 'babelled';
  import dual from 'dual';
  import { a } from '../src/a.ts';
  import both from '../src/both.js';
  import bare from '../src/both';
  import folder from '../src/folder';
  import slash from '../src/folder/';
  import deep from 'classic/deep';
  import data, { name } from '../src/data.json';
  import typed from '../src/typed.json' with { type: 'json' };
  import * as language from '../src/language.js';
  import { crc32 } from '@node-rs/crc32';
  import type { Nothing } from './absent.js';
  process.nextTick(() => see('order', 'tick'));
  Promise.resolve().then(() => see('order', 'promise'));
  add();
  see('values', { classic, count, esmOnly, named, babelled, dual, a: a(), both, bare, folder, slash, deep });
  see('json', [data, name, typed]);
  see('language', [language.Colour, language.Flag.A, language.Space, new language.Point(1), Object.keys(language)]);
  see('names', [language.default, language.arrow, language.shadow, language.Point.named, language.Decorated].map((f) => f.name));
  see('addon', crc32('abc'));
  see('meta', [import.meta.url, import.meta.dirname, import.meta.filename, process.argv.slice(1)]);
  see('places', [placeOf(language.make()), placeOf(new Error())]);
  const importing = async () => {
    await new Promise((resolve) => setImmediate(resolve));
    const loading = import('../src/lazy.js');
    await null;
    see('order', 'asked');
    await attempt('lazy', async () => [{ ...(await loading) }, (await loading) === (await import('../src/lazy'))]);
    await attempt('same instance', async () => (await import('../src/counter.js')).count);
    await attempt('fails at load', () => import('../src/throws.js'));
    await attempt('fails again', () => import('../src/throws.js'));
    await attempt('mts', async () => placeOf((await import('../src/thrower.mjs')).make()));
    await attempt('json', async () => [(await import('../src/data.json')).name, (await import('../src/typed.json', { with: { type: 'json' } })).default]);
    await attempt('packages', async () => [(await import('babelled')).default, (await import('dual')).default, (await import('awaits')).default]);
    await attempt('builtin', async () => typeof (await import('path')).join);
  };`;

const ADDON = { 'node_modules/@node-rs': join(kitRoot, 'node_modules/@node-rs') };

export const moduleShapes: Shape[] = [
  {
    name: 'an ES module package',
    links: { ...ADDON, 'test/linked.test.ts': 'elsewhere/linked.test.ts' },
    files: {
      ...PACKAGES,
      ...SOURCES,
      'src/plain.cjs': `exports.named = [__filename, typeof module.parent];`,
      'src/plain.mjs': `export const url = import.meta.url;`,
      'src/via.js': `export { default } from './both.js'; export { count } from './counter.js';`,
      'src/typed.cts': `const value: number = 1; export = { value, folder: __dirname };`,
      'src/waits.ts': `see('order', 'waits'); export default await Promise.resolve(1); see('order', 'waited');`,
      'elsewhere/linked.test.ts': `#!/usr/bin/env tsx\nimport 'see'; import near from './near.js'; see('linked', [near, import.meta.url, placeOf(new Error())]);`,
      'elsewhere/near.ts': `export default 'near';`,
      'test/all.test.ts': `${COMMON}
        import * as plain from '../src/plain.cjs';
        import { url } from '../src/plain.mjs';
        import * as via from '../src/via.js';
        see('javascript', [plain.named, url, { ...via }, typeof __dirname, this]);
        importing();`,
      'test/requires.test.ts': `import 'see'; import { createRequire } from 'node:module';
        const load = createRequire(import.meta.url);
        see('require', [load('../src/both.js').default, load('../src/typed.cjs'), load.resolve('../src/both'), load.main]);`,
      'test/own-await.test.mts': `import 'see'; import w from '../src/waits.js'; import '../src/first.js'; see('value', [w, await 2]);`,
      'test/package-await.test.ts': `import 'see'; import 'classic'; import late from 'awaits'; import '../src/first.js'; see('value', late);`,
      'test/imports-cts.test.ts': `import 'see'; import typed from '../src/typed.cjs'; import main from 'classic/folder'; see('typed', [typed, main]);`,
    },
    entries: {
      'test/all.test.ts': 'compiled',
      'test/linked.test.ts': 'compiled',
      'test/requires.test.ts': 'mixed',
      'test/own-await.test.mts': 'compiled',
      'test/package-await.test.ts': 'compiled',
      'test/imports-cts.test.ts': 'tsx',
    },
  },
  {
    name: 'a CommonJS package',
    links: ADDON,
    files: {
      ...PACKAGES,
      ...SOURCES,
      'package.json': '{}',
      'src/assigned.ts': `module.exports = function named() {}; module.exports.isMain = require.main === module;`,
      'src/plain.js': `module.exports = [require('./both').default, this === exports, require('./assigned').name];`,
      'src/broken.ts': 'export const = ;',
      'src/unseen.js': `import both from './both.js'; import { count } from './counter'; export default [both, count];`,
      'src/imports.ts': `export const load = () => import('./lazy.js');`,
      'test/all.test.ts': `#!/usr/bin/env tsx\n${COMMON}
        import assigned = require('../src/assigned');
        import { make } from '../src/thrower.mjs';
        see('commonjs', [__filename, __dirname, require.main === module, assigned, require('../src/plain.js'), placeOf(make())]);
        const path = require.resolve('../src/first');
        see('cache', [path, require.cache[path].loaded, delete require.cache[path], require('../src/first')]);
        importing();`,
      'test/computed.test.ts': `require('see');
        const load = (name: string) => require('../src/' + name);
        see('computed', [load('both').default, load('both.js').default, load('unseen').default, load('counter') === require('../src/counter')]);
        see('place', placeOf(load('language').make()));
        (async () => {
          await attempt('fails to find', () => load('absent'));
          await attempt('seen ahead', async () => (await require('../src/imports').load()).default);
          await attempt('not seen ahead', async () => (await load('unseen-imports').load()).default);
        })();`,
      'src/unseen-imports.ts': `export const load = () => import('./both.js');`,
      'test/caught.test.ts': `import 'see'; try { require('../src/broken'); } catch (error) { see('caught', error.name); }`,
      'test/assigned.test.ts': `import 'see'; attempt('namespace', async () => (await import('../src/assigned.js')).default.name);`,
    },
    entries: {
      'test/all.test.ts': 'compiled',
      'test/computed.test.ts': 'mixed',
      'test/caught.test.ts': 'tsx',
      'test/assigned.test.ts': 'tsx',
    },
  },
  {
    name: 'code that finds its modules as it runs',
    files: {
      ...PACKAGES,
      'src/value.ts': `export default 'value' as string;`,
      'src/child.ts': `import value from './value.js'; process.send?.(value) ?? console.log(value); process.disconnect?.();`,
      'src/worker.ts': `import { parentPort } from 'node:worker_threads'; parentPort.postMessage('from the worker' as string);`,
      'src/plain.js': `export const load = () => import('babelled');`,
      'test/computed.test.ts': `import 'see'; const name = 'value'; see('computed', (await import(\`../src/\${name}.js\`)).default);`,
      'src/plugin.js': `export default await Promise.resolve('plugin');`,
      'test/native.test.ts': `import 'see'; const url = new URL('../src/plugin.js', import.meta.url).href;
        see('native', (await import(/* tstest-native */ url)).default);`,
      'test/meta.test.ts': `import 'see'; const { resolve } = import.meta; see('resolved', resolve('../src/value.js'));`,
      'test/hidden.test.ts': `import 'see'; const load = new Function('url', 'return import(url)');
        see('hidden', (await load(new URL('../src/value.ts', import.meta.url).href)).default);`,
      'test/interop.test.ts': `import 'see'; import { load } from '../src/plain.js'; see('interop', (await load()).default);`,
      'test/children.test.ts': `import 'see'; import { execFileSync, fork } from 'node:child_process'; import { once } from 'node:events';
        import { fileURLToPath } from 'node:url';
        const child = fileURLToPath(new URL('../src/child.ts', import.meta.url));
        see('fork', (await once(fork(child), 'message'))[0]);
        see('spawn', execFileSync(process.execPath, [...process.execArgv, child], { encoding: 'utf8' }));`,
      'test/worker.test.ts': `import 'see'; import { once } from 'node:events'; import { Worker } from 'node:worker_threads';
        await attempt('fails where tsx has no hooks in threads', () => once(new Worker(new URL('../src/worker.ts', import.meta.url)), 'message'));`,
    },
    entries: {
      'test/computed.test.ts': 'tsx',
      'test/native.test.ts': 'compiled',
      'test/meta.test.ts': 'tsx',
      'test/hidden.test.ts': 'tsx',
      'test/interop.test.ts': 'tsx',
      'test/children.test.ts': 'compiled',
      'test/worker.test.ts': 'tsx',
    },
  },
];

import { installed, type Shape } from './differential.js';

const json = JSON.stringify;
const FIELDS = `class Base { set field(value) { see('setter', value); } } export class Fields extends Base { field = 1; bare?: string; }`;
const CONFIGURED = `import 'see';
  import first from '@app/first';
  import fallback from '@app/fallback.js';
  import based from 'based';
  import shadow from 'constants';
  import hash from '#hash';
  import { view } from '@app/view';
  import { Fields } from '@app/fields';
  import { Fields as Excluded } from '../excluded/fields.js';
  import { type Kept } from '@app/kept';
  const log = (target, key, third) => void see('decorator', [typeof target, key, typeof third]);
  @log class Legacy { @log field = 1; @log method(@log parameter) {} }
  see('configured', [first, fallback, based, shadow, hash, view, new Fields(), new Excluded(), Legacy.name]);`;

export const projectShapes: Shape[] = [
  {
    name: "what esbuild takes from a file's name",
    files: {
      ...installed('marked', {}, { 'index.js': `exports.__esModule = true; exports.default = 'inner';` }),
      ...installed(
        'ui',
        { exports: { './jsx-dev-runtime': './jsx.js' } },
        { 'jsx.js': `exports.jsxDEV = (type, props, key, isStatic, source) => source.fileName;` },
      ),
      'tsconfig.json': json({ compilerOptions: { jsx: 'react-jsxdev', jsxImportSource: 'ui' } }),
      'package.json': '{}',
      'src/view.tsx': 'export const view = <b />;',
      'src/strict.mts': `import marked from 'marked'; see('default import', marked); see('this', this);`,
      'test/named.test.ts': `import 'see'; import '../src/strict.mjs'; import { view } from '../src/view.js'; see('file', view);`,
    },
    entries: { 'test/named.test.ts': 'compiled' },
  },
  {
    name: 'a tsconfig with extends, paths, JSX and legacy decorators',
    files: {
      ...installed('preset', {}, { 'tsconfig.json': json({ compilerOptions: { experimentalDecorators: true } }) }),
      ...installed('based', {}, { 'index.js': `module.exports = 'the package';` }),
      ...installed(
        'ui',
        { exports: { './jsx-runtime': './jsx.js' } },
        { 'jsx.js': `exports.jsx = exports.jsxs = (...parts) => parts; exports.Fragment = 'fragment';` },
      ),
      'config/base.json': json({
        extends: 'preset/tsconfig.json',
        compilerOptions: {
          baseUrl: '../src',
          paths: { '@app/*': ['./*', '../other/*'], '#hash': ['./first.ts'] },
          useDefineForClassFields: false,
        },
      }),
      'tsconfig.json': `// A comment.\n${json({
        extends: './config/base.json',
        compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'ui', verbatimModuleSyntax: true },
        include: ['src', 'test', 'excluded'],
        exclude: ['excluded'],
      })}`,
      'src/first.ts': `export default 'first';`,
      'src/based/index.ts': `export default 'the folder';`,
      'src/constants.ts': `export default 'not the built-in one';`,
      'src/view.tsx': `export const view = <><b id="x">text</b></>;`,
      'src/fields.ts': FIELDS,
      'src/kept.ts': `see('kept', true); export type Kept = 1;`,
      'other/fallback.ts': `export default 'fallback';`,
      'excluded/fields.ts': FIELDS,
      'test/esm.test.mts': CONFIGURED,
      'test/package.json': '{}',
      'test/cjs.test.ts': CONFIGURED,
    },
    entries: { 'test/esm.test.mts': 'compiled', 'test/cjs.test.ts': 'compiled' },
  },
  {
    name: 'a workspace with linked packages, imports and conditions',
    links: { 'node_modules/@w/source': 'packages/source', 'node_modules/@w/built': 'packages/built' },
    files: {
      'package.json': json({
        name: 'self',
        type: 'module',
        exports: { './x': './src/x.js' },
        imports: {
          '#src/*': './src/*.js',
          '#env': { browser: './absent.js', node: { import: './src/x.ts', require: './absent.js' } },
        },
      }),
      'src/x.ts': `export default {};`,
      'packages/source/package.json': json({ name: '@w/source', type: 'module', exports: { '.': './src/index.ts' } }),
      'packages/source/src/index.ts': `export { state } from './state.js';`,
      'packages/source/src/state.ts': `export const state: object = { url: import.meta.url };`,
      'packages/built/package.json': json({ name: '@w/built', type: 'module', main: 'dist/index.js' }),
      'packages/built/dist/index.js': `export const state = { url: import.meta.url };`,
      ...installed('uses-built', { type: 'module', main: 'i.js' }, { 'i.js': `export { state } from '@w/built';` }),
      ...installed('uses-source', { type: 'module', main: 'i.js' }, { 'i.js': `export { state } from '@w/source';` }),
      ...installed('raw', { type: 'module', exports: './i.ts' }, { 'i.ts': `export default 'raw' as string;` }),
      'test/linked.test.ts': `import 'see';
        import { state as source } from '@w/source'; import { state as direct } from '../packages/source/src/state.js';
        import { state as built } from '@w/built'; import { state as shared } from 'uses-built';
        import raw from 'raw'; import self from 'self/x'; import hash from '#src/x'; import env from '#env';
        see('linked', [source, source === direct, built, built === shared, raw, self === hash, hash === env]);`,
      'test/old/package.json': json({ imports: { '#env': { import: './absent.js', require: './r.cts' } } }),
      'test/old/r.cts': `export default 'required';`,
      'test/old/required.test.ts': `import 'see'; import env from '#env'; import { state } from '@w/source'; see('required', [env, state]);`,
      'test/shared.test.ts': `import 'see'; import { state } from '@w/source'; import { state as shared } from 'uses-source';
        see('one instance', state === shared);`,
    },
    entries: {
      'test/linked.test.ts': 'compiled',
      'test/old/required.test.ts': 'compiled',
      'test/shared.test.ts': 'tsx',
    },
  },
  {
    name: 'packages that load the files of the project',
    files: {
      ...installed(
        'imports-config',
        { type: 'module', main: 'i.js' },
        {
          'i.js': `export * from './lib/load.js';`,
          'lib/load.js': `export const load = (url) => import(url);`,
        },
      ),
      ...installed(
        'requires-config',
        {},
        {
          'index.js': `// Not import(path).\nclass Loader {\n  import(path) {\n    return require(path);\n  }\n}\nexports.load = new Loader().import;`,
        },
      ),
      'config.ts': `export const state: object = { name: 'config' };`,
      'test/imported.test.ts': `import 'see'; import { load } from 'imports-config'; import { state } from '../config.js';
        see('one instance', (await load(new URL('../config.ts', import.meta.url).href)).state === state);`,
      'test/required.test.ts': `import 'see'; import { load } from 'requires-config'; see('config', load(process.cwd() + '/config').state);`,
    },
    entries: { 'test/imported.test.ts': 'tsx', 'test/required.test.ts': 'mixed' },
  },
];

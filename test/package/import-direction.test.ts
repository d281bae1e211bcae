import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix, sep } from 'node:path';
import { init, parse } from 'es-module-lexer';
import { expect, tap } from '../../ts_tapbundle/index.js';

const PROTOCOL = 'ts_tapbundle_protocol';
const PORTABLE = ['ts_tapbundle/tap', 'ts_tapbundle/expect', 'ts_tapbundle/web'];
const LIBRARIES = ['ts/fs', 'ts/storage', 'ts/bucket', 'ts/cluster', 'ts/server', 'ts/s3cli'];
const NODE_SIDE = [PROTOCOL, ...PORTABLE, ...LIBRARIES, 'ts/text', 'ts_tapbundle/fixtures'];

/** The folders that each folder may import. A longer name wins over its parent. */
const ALLOWED = {
  [PROTOCOL]: [],
  'ts/text': [],
  'ts/runner': [PROTOCOL, 'ts/text'],
  'ts/fs': ['ts/text'],
  'ts/storage': ['ts/fs', 'ts/text'],
  'ts/bucket': ['ts/storage', 'ts/fs', 'ts/text'],
  'ts/cluster': ['ts/text'],
  'ts/server': ['ts/fs', 'ts/cluster', 'ts/text'],
  'ts/s3cli': ['ts/storage', 'ts/server', 'ts/cluster', 'ts/text'],
  ts_tapbundle: PORTABLE,
  'ts_tapbundle/expect': [PROTOCOL],
  'ts_tapbundle/web': [PROTOCOL],
  'ts_tapbundle/tap': [PROTOCOL, 'ts_tapbundle/expect', 'ts/text'],
  'ts_tapbundle/fixtures': NODE_SIDE,
  'ts_tapbundle/conformance': NODE_SIDE,
};
const RUNS_IN_BROWSER = [PROTOCOL, 'ts/text', 'ts_tapbundle', ...PORTABLE];

const root = new URL('../../', import.meta.url);
const { dependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
const folderOf = (path) =>
  Object.keys(ALLOWED)
    .filter((folder) => path.startsWith(`${folder}/`))
    .sort()
    .at(-1);

function objectTo(file, specifier) {
  const from = folderOf(file);
  if (!from) return 'its folder has no rule';
  if (isBuiltin(specifier)) return RUNS_IN_BROWSER.includes(from) ? 'this folder runs in the browser' : undefined;
  if (!specifier.startsWith('.')) {
    const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];
    return name in dependencies ? undefined : 'it is not a dependency';
  }
  const target = posix.join(posix.dirname(file), specifier);
  const to = folderOf(target);
  if (to === from) return undefined;
  if (!ALLOWED[from].includes(to)) return `${from} may not import ${to}`;
  return target === `${to}/index.js` ? undefined : `${to} is entered through its index`;
}

function objectionsTo(file, source) {
  return parse(source)[0].flatMap(({ specifier }) => {
    const reason = specifier && objectTo(file, specifier);
    return reason ? [`${file} imports ${specifier}, but ${reason}`] : [];
  });
}

tap.beforeAll(() => init());

tap.test('every import in the source goes the allowed way', () => {
  const files = ['ts', 'ts_tapbundle', PROTOCOL].flatMap((tree) =>
    readdirSync(new URL(tree, root), { recursive: true })
      .filter((path) => path.endsWith('.ts'))
      .map((path) => `${tree}/${path.split(sep).join('/')}`),
  );
  expect(files).toContain('ts/server/index.ts');
  expect(files.flatMap((file) => objectionsTo(file, readFileSync(new URL(file, root), 'utf8')))).toEqual([]);
});

for (const [file, source, reason] of [
  ['ts/server/a.ts', `import { openStore } from '../storage/index.js';`, 'ts/server may not import ts/storage'],
  ['ts/runner/a.ts', `import type { A } from '../storage/index.js';`, 'ts/runner may not import ts/storage'],
  ['ts/fs/a.ts', `const later = () => import('../storage/index.js');`, 'ts/fs may not import ts/storage'],
  ['ts/s3cli/a.ts', `export * from '../storage/object-store.js';`, 'ts/storage is entered through its index'],
  ['ts_tapbundle/tap/a.ts', `import 'node:fs';`, 'this folder runs in the browser'],
  ['ts/storage/a.ts', `import 's3rver';`, 'it is not a dependency'],
]) {
  tap.test(`the check objects when ${reason}`, () => {
    expect(objectionsTo(file, source).join()).toEndWith(reason);
  });
}

export default tap.start();

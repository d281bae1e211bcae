import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { kitRoot, makeProject } from '../runner/project.js';
import { describePackage, ENTRY_POINTS, recordFile } from './public-api/describe-package.js';
import { describeTypes } from './public-api/describe-types.js';
import { explainDifferences, REWRITE } from './public-api/differences.js';
import { formatOutline, parseOutline } from './public-api/outline.js';

const recorded = (part) => parseOutline(readFileSync(recordFile(part), 'utf8'));

tap.test('the exports, types, commands and settings are those on record', async () => {
  const reports = Object.entries(await describePackage()).flatMap(([part, current]) => {
    const differences = explainDifferences(recorded(part), current);
    return differences ? `In ${part}.txt\n${differences}` : [];
  });
  const advice = `Undo what breaks programs (see docs/compatibility.md). To record the rest, run: ${REWRITE}`;
  if (reports.length > 0) throw new Error(['The public API differs from its record.', ...reports, advice].join('\n\n'));
});

tap.test('the built code of each entry point exports the values on record, and no others', async () => {
  const exports = recorded('exports');
  for (const { specifier, code } of ENTRY_POINTS) {
    const { children } = exports.find(({ text }) => text === specifier);
    const values = children.flatMap(({ text }) => /(?<=^value )\S+/.exec(text) ?? []);
    for (const url of code)
      expect({ [specifier]: Object.keys(await import(url.href)) }).toEqual({ [specifier]: values });
  }
});

tap.test('a TypeScript that does not read `exports` is led to the same declarations', () => {
  const { exports, types, typesVersions } = JSON.parse(readFileSync(join(kitRoot, 'package.json'), 'utf8'));
  const subpaths = Object.keys(exports).filter((path) => path !== '.' && exports[path].types);
  expect(types).toEqual(exports['.'].types);
  expect(typesVersions['*']).toEqual(
    Object.fromEntries(subpaths.map((path) => [path.slice(2), [exports[path].types]])),
  );
});

const LIBRARY = {
  'index.d.ts': `export * from './store.js';\nexport { open as connect } from './open.js';`,
  'open.d.ts': `export declare function open(url: string): import('./store.js').Store;`,
  'store.d.ts': `import type { Options as Given } from './options.js';
    export declare class Store {
      #private;
      private cache;
      /** @internal */
      constructor(engine: 1);
      static of(): Store;
      /** Reads. */
      get(key: string, options?: Given): string;
    }`,
  'options.d.ts': `export type Mode = 'fast' | 'safe';
    export interface Options { mode?: Mode; retry?: { times?: number }; unit?: Unit }
    declare const UNITS: { ms: Unreached };
    type Unit = keyof typeof UNITS;
    export interface Unreached { a: 1 }`,
};

/** What the test would say after each file of the library has been edited in this way. */
function verdictOn(from, to) {
  const describe = (edit) => {
    const { cwd } = makeProject(Object.fromEntries(Object.entries(LIBRARY).map(([name, text]) => [name, edit(text)])));
    return Object.values(describeTypes({ lib: join(cwd, 'index.d.ts') })).flat();
  };
  const before = parseOutline(formatOutline(describe((text) => text)));
  const after = describe((text) => text.replaceAll(from, to));
  return explainDifferences(before, after);
}

for (const [edit, from, to, verdict] of [
  [
    'a dropped export',
    "export { open as connect } from './open.js';",
    '',
    /^REMOVED.*\n {2}lib > value connect = open\n/,
  ],
  [
    'a value that becomes a type',
    'export { open',
    'export type { open',
    /^CHANGED.*\n.*\n {4}is now type connect = open$/,
  ],
  [
    'a new parameter',
    'url: string',
    'url: string, port: number',
    /^CHANGED.*\n {2}function open\(url: string\): Store\n/,
  ],
  [
    'a method made private',
    'get(',
    'private get(',
    /^REMOVED.*(\n {2}.*)*\n {2}Store > get\(key: string, options\?: Options\)/,
  ],
  [
    'a choice dropped from an unexported type',
    "'fast' | 'safe'",
    "'fast' | 'slow'",
    /^REMOVED.*\n {2}Mode > \| 'safe'\nAdded/,
  ],
  ['an option made required', 'times?', 'times', /^CHANGED.*\n {2}Options > retry > times\?: number\n/],
  ['a new required option', 'mode?', 'id: 1; mode?', /^ADDED, BUT NOT OPTIONAL.*\n {2}Options > id: 1$/],
  ['a new optional option', 'mode?', 'id?: 1; mode?', /^Added\..*\n {2}Options > id\?: 1$/],
  ['a new overload', '/** Reads. */', 'get(): void;', /^Added\..*\n {2}Store > get\(\): void$/],
  ['a new key of a table', 'ms:', 's: 1; ms:', /^Added\..*\n {2}Unit > \| 's'$/],
  ['a comment', 'Reads.', 'Fetches.', /^$/],
  ['an internal member', 'engine: 1', 'engine: 2', /^$/],
  ['a static method', 'of()', 'of(a: 1)', /^CHANGED.*\n {2}Store > static of\(\): Store\n/],
  ['a private member', 'cache', 'memo', /^$/],
  ['the local name of an import', 'Given', 'Taken', /^$/],
  ['a type that no export leads to', 'a: 1', 'b: 2', /^$/],
]) {
  tap.test(`the comparison gives the right verdict on ${edit}`, () => {
    expect(verdictOn(from, to)).toMatch(verdict);
  });
}

export default tap.start();

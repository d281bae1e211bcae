import { MAX_PAGES, type Mismatch, type Move } from './play.js';
import { below, sourceOf } from './source-text.js';
import { keysOf } from './step.js';

/** How a test reads each member that is not simply a property of the result. */
const READERS: Record<string, (result: string, args: string) => string> = {
  text: (result) => `await ${result}.text()`,
  value: (result) => result,
  metadata: (result) => `{ ...${result}.metadata }`,
  failed: (result) => `${result}.failed.map(({ key }) => key)`,
  keys: (pages) => `${pages}.flatMap((page) => page.objects.map(({ key }) => key))`,
  sizes: (pages) => `${pages}.flatMap((page) => page.objects.map(({ size }) => size))`,
  etags: (pages) => `${pages}.flatMap((page) => page.objects.map(({ etag }) => etag))`,
  prefixes: (pages) => `${pages}.flatMap((page) => page.prefixes)`,
  overfullPages: (pages, args) =>
    `${pages}.filter((page) => page.objects.length + page.prefixes.length > ${/limit: (\d+)/.exec(args)?.[1]}).length`,
};

/** A whole test file that takes the same steps, fails on the same mismatch, and deletes what it wrote. */
export function printTest(name: string, moves: Move[], mismatch: Mismatch): string {
  const last = moves[moves.length - 1];
  const { member, wanted } = mismatch;
  const reading = member && (READERS[member]?.(last.variable, last.args) ?? `${last.variable}.${member}`);
  const check = reading ? [`expect(${reading}).toEqual(${sourceOf(wanted)});`] : [];
  const uses = [...moves.map(({ args }) => args), ...check].join('\n');
  const keys = [...new Set(moves.flatMap(({ step }) => keysOf(step)))].map((key) => below('', key));
  return [
    "import { openStore } from 'tstest-kit/storage';",
    "import { expect, tap } from 'tstest-kit/tapbundle';",
    '',
    `tap.test(${sourceOf(name)}, async (tools) => {`,
    ...[
      "const store = await openStore('memory:'); // Open the store under test here.",
      "const dir = 'tstest-replay-' + Date.now() + '/';",
      `tools.defer(() => store.deleteMany(${sourceOf(keys)}).finally(() => store.close()));`,
      ...moves.flatMap((move) => linesOf(move, new RegExp(`\\b${move.variable}\\b`).test(uses))),
      ...check,
    ].map((line) => `  ${line}`),
    '});',
    '',
    'export default tap.start();',
  ].join('\n');
}

function linesOf({ step: { call }, args, variable, errors, refusal }: Move, isUsed: boolean): string[] {
  if (call === 'list') {
    return [
      `const ${variable} = [];`,
      `for await (const page of store.pages(${args})) expect(${variable}.push(page)).toBeLessThan(${MAX_PAGES + 1});`,
    ];
  }
  const made = `store.${call}(${args})`;
  // A provider may refuse a key, but need not.
  if (refusal) return [`await ${made}.catch((error) => expect(error.code).toEqual('${refusal}'));`];
  if (errors) {
    const code = `await ${made}.then(() => 'success', (error) => error.code)`;
    return [`expect(${code}).${errors.length > 1 ? `toMatch(/${errors.join('|')}/)` : `toEqual('${errors[0]}')`};`];
  }
  if (isUsed) return [`const ${variable} = await ${made};`];
  return [call === 'get' ? `await (await ${made}).text();` : `await ${made};`];
}

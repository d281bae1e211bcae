import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { globSync } from 'tinyglobby';
import { parse as parseYaml } from 'yaml';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { type CodeBlock, parsePage, readPages, root } from './pages.js';
import { EXTENSIONS, typeCheck } from './type-check.js';

const PARSERS = { json: JSON.parse, yaml: parseYaml, toml: parseToml };
const NOT_CODE = ['sh', 'console', 'diff', 'text', 'tap', ''];
const WAYS_AROUND_THE_CHECKER = /@ts-(ignore|nocheck|expect-error)|(\bas|[:<,|=])\s*any\b(?! \w)/;

const blocks = readPages().flatMap((page) => page.blocks);
const place = (block: CodeBlock) => `${block.page}:${block.line}`;
const wrong = (...lines: string[]) => parsePage('wrong.md', lines.join('\n')).blocks;

function parseErrors(candidates: CodeBlock[]) {
  return candidates.flatMap((block) => {
    try {
      PARSERS[block.language]?.(block.code);
      return [];
    } catch (error) {
      return [`${place(block)}: ${error.message}`];
    }
  });
}

tap.test('every TypeScript and JavaScript block type-checks, and wrong ones beside them do not', () => {
  const planted = wrong(
    ...['```ts', "await store.put('a', 'b');", "await store.putt('a', 'b');", '```'],
    ...['  ```js', "  import { tap } from 'tstest-kit/tapbundle';", '  expect(tap);', '  ```'],
    ...['```ts', "import { resolveRange } from 'tstest-kit/server';", 'const same = (value) => value;', '```'],
  );
  const errors = typeCheck([...blocks.filter((block) => block.language in EXTENSIONS), ...planted]);

  expect(errors.filter((error) => !error.startsWith('wrong.md'))).toEqual([]);
  expect(errors.map((error) => /^\S+ TS\d+/.exec(error)?.[0]).sort()).toEqual([
    'wrong.md:10: TS2305', // not exported
    'wrong.md:11: TS7006', // implicitly any
    'wrong.md:3: TS2551', // no such method
    'wrong.md:7: TS2304', // not imported
  ]);
});

tap.test('no block, and no name that blocks lean on, switches the checker off', () => {
  const declarations = globSync('test/docs/reader/**', { cwd: root }).map((page) => ({
    page,
    line: 1,
    language: 'ts',
    code: readFileSync(join(root, page), 'utf8'),
  }));
  const planted = wrong('```ts', '(store as any).putt();', '```');
  const evasive = [...blocks, ...declarations, ...planted].filter(
    ({ language, code }) => language in EXTENSIONS && WAYS_AROUND_THE_CHECKER.test(code),
  );
  expect(evasive.map(place)).toEqual(['wrong.md:1']);
});

tap.test('every JSON, YAML and TOML block parses', () => {
  expect(parseErrors(blocks)).toEqual([]);
  const planted = wrong('```json', '{a:1}', '```', '```yaml', 'a: [', '```', '```toml', 'a = b', '```');
  expect(parseErrors(planted)).toHaveLength(3);
});

tap.test('no block escapes under an unknown language', () => {
  const known = [...Object.keys(EXTENSIONS), ...Object.keys(PARSERS), ...NOT_CODE];
  expect(blocks.filter((block) => !known.includes(block.language)).map(place)).toEqual([]);
});

export default tap.start();

import { formatMarkdown } from '../../../ts/runner/perf/report/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { benchmark, comparison, hostileComparison, metric, timing } from './report-samples.js';

const CODE_SPAN = /(?<![`\\])(`+)(?!`).+?(?<!`)\1(?!`)/g;

tap.test('a regression is a row in the open, and what is unchanged is folded away', () => {
  const markdown = formatMarkdown(
    comparison([benchmark('steady', 'unchanged', 0), benchmark('parse', 'slower', 0.25)]),
  );
  const [open, folded] = markdown.split('<details>');
  expect(open).toMatch(/^\| `parse`.* \| 1\.2 ms \| 1\.5 ms \| \*\*\+25\.0%\*\* \| \+23\.0% to \+27\.0% \|$/m);
  expect(folded).toInclude('`steady`');
});

tap.test('names, units, notes and warnings appear only inside code spans', () => {
  const markdown = formatMarkdown(hostileComparison());
  expect(markdown).toInclude('@octocat #12');
  const outside = markdown.replace(CODE_SPAN, '').replace(/<\/?(?:br|sub|details|summary)>/g, '');
  expect(outside.match(/[<@`$[\\]|#12|GH-3|:tada:|example|break/g)).toEqual(null);
});

tap.test('a name cannot add a cell, whether or not a backslash can escape a backslash', () => {
  const rows = formatMarkdown(hostileComparison()).match(/^\|.*/gm);
  expect(rows.length).toBeGreaterThan(15);
  for (const escaped of [/\\\|/g, /\\./g]) {
    expect([...new Set(rows.map((row) => row.replace(escaped, '').split('|').length - 2))]).toEqual([5]);
  }
});

for (const [kind, filler] of [
  ['ordinary', 'a name '],
  ['huge', '日\u202e`|'.repeat(500)],
]) {
  tap.test(`thousands of ${kind} names fit a GitHub comment, which counts what it leaves out`, () => {
    const many = (make) => Array.from({ length: 2000 }, (_, index) => ({ ...make(filler + index), file: filler }));
    const worse = many((name) => metric(name, 1, 2, { unit: filler, note: filler }));
    const rest = [...many((name) => metric(name, 2, 1)), ...many((name) => timing(name, 1, 900))];
    const warnings = new Array(100).fill(filler);
    const markdown = formatMarkdown(comparison([...worse, ...rest], { added: worse, removed: rest, warnings }));
    expect(Buffer.byteLength(markdown)).toBeLessThan(65_536);
    const shown = markdown.match(/\*\*\+100%\*\*/g).length;
    expect(markdown).toStartWith('## Performance: ✗ 2,000 regressions');
    expect(markdown).toInclude(`…and ${(2000 - shown).toLocaleString('en-US')} more.`);
  });
}

export default tap.start();

import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import picocolors from 'picocolors';
import { widthOf } from '../../../ts/runner/perf/report/fit.js';
import { formatMarkdown, formatPage, formatTerminal } from '../../../ts/runner/perf/report/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { benchmark, comparison, hostileComparison, metric, record, timing } from './report-samples.js';

const print = (compared, columns = 100, color = false) =>
  formatTerminal(compared, { colors: picocolors.createColors(color), columns });
const steady = benchmark('steady', 'unchanged', 0.01);
const unsure = benchmark('unsure', 'inconclusive', 0.08, { note: 'too noisy to tell' });
const mixed = [steady, benchmark('quicker', 'faster', -0.3), unsure, benchmark('parse', 'slower', 0.25)];

tap.test('regressions come first, each with its times, change and interval', () => {
  const text = print(comparison(mixed));
  expect(text.match(/parse|unsure|quicker|steady/g)).toEqual(['parse', 'unsure', 'quicker', 'steady']);
  expect(text).toMatch(/✗ parse +1\.2 ms +1\.5 ms +\+25\.0% +\+23\.0% to \+27\.0%\n/);
  expect(text).toInclude('too noisy to tell');
});

tap.test('colour adds nothing that the plain text lacks', () => {
  const coloured = print(comparison(mixed), 100, true);
  expect(coloured).toInclude('\u001b[31m');
  expect(stripVTControlCharacters(coloured)).toEqual(print(comparison(mixed)));
});

for (const [situation, compared, sign, title] of [
  ['all is unchanged', comparison([steady]), '✓', 'No regressions'],
  ['a count rose', comparison([steady, metric('put', 1, 2)]), '✗', '1 regression'],
  ['there are no entries', comparison([]), '≈', 'Nothing was compared'],
  ['there are only ordinary tests', comparison([timing('a', 5, 5)]), '≈', 'Nothing was compared'],
  ['an entry is inconclusive', comparison([steady, unsure]), '≈', 'Not settled'],
  ['a benchmark is gone', comparison([steady], { removed: [unsure] }), '≈', 'No regression in what was compared'],
  ['there is a warning', comparison([steady], { warnings: ['Odd.'] }), '≈', 'No regression in what was compared'],
  ['a run failed', comparison([steady], { next: record({ ok: false }) }), '≈', 'No regression in what was compared'],
]) {
  tap.test(`all three reports say "${title}" when ${situation}`, () => {
    expect(print(compared).trimEnd().split('\n').at(-1)).toStartWith(`${sign} ${title}`);
    expect(formatMarkdown(compared)).toStartWith(`## Performance: ${sign} ${title}\n`);
    expect(formatPage(compared)).toInclude(`${sign}</span> ${title}</span>`);
  });
}

tap.test('5,000 ordinary tests take a few lines, which name those that cost most', () => {
  const tests = Array.from({ length: 5000 }, (_, index) => timing(`test ${index}`, 10, 100 + index));
  const text = print(comparison([steady, ...tests], { added: tests, removed: tests }));
  expect(text.split('\n').length).toBeLessThan(30);
  expect(text).toInclude('test 4999');
  expect(text).toInclude('5,000 of 5,000 single timings moved');
  expect(text).toInclude('Added: 5,000 tests');
});

tap.test('exact values that differ never look alike, however small the change', () => {
  const text = print(comparison([metric('put', 1_000_000_000, 1_000_000_001), metric('get', 0, 3)]));
  expect(text).toMatch(/1,000,000,000 +1,000,000,001 +\+1e-7% +exactly \+1\n/);
  expect(text).toMatch(/0 +3 +from 0 +exactly \+3\n/);
});

tap.test('a removed entry says why it is missing', () => {
  const compared = comparison([], { removed: [{ ...steady, note: 'skipped in the new run' }] });
  for (const format of [print, formatMarkdown, formatPage])
    expect(format(compared)).toInclude('skipped in the new run');
});

tap.test('no line is wider than the terminal', () => {
  expect(widthOf('a日本🚀e\u0301')).toEqual(8);
  const names = fc.string({
    unit: fc.constantFrom('a', 'word ', '日本', '🚀', '\n', '::x', '##['),
    maxLength: 60,
    size: 'max',
  });
  const fits = fc.property(names, fc.integer({ min: 20, max: 160 }), (name, columns) => {
    const entries = [benchmark(name, 'slower', 0.3, { file: name, note: name }), metric(name, 1, 2, { unit: name })];
    const lines = print(comparison(entries, { added: entries, warnings: [name] }), columns).split('\n');
    expect(lines.filter((line) => widthOf(line) > columns || /^\s*::x/.test(line))).toEqual([]);
  });
  fc.assert(fits, { seed: 6, numRuns: 100 });
});

tap.test('names cannot steer the terminal or a CI service', () => {
  const text = print(hostileComparison());
  for (const danger of ['\u001b', '\u202e', '##[', '\n# break']) expect(text).not.toInclude(danger);
});

export default tap.start();

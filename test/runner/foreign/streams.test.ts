import { resolve } from 'node:path';
import fc from 'fast-check';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { verdicts } from '../project.js';
import { judgeTap, oracleSaysOk } from './judge-tap.js';
import { STREAMS } from './streams.js';

const toText = (lines) => `TAP version 14\n${lines.join('\n')}\n`;

for (const { name, tap: lines, fails, tests, differs } of STREAMS) {
  tap.test(
    `a stream with ${name} is ${fails ? 'red' : 'green'}${differs ? `, unlike for tap-parser: ${differs}` : ''}`,
    () => {
      const text = toText(lines.split('|'));
      for (const outcome of [
        judgeTap(text),
        judgeTap(text.replaceAll('\n', '\r\n'), 1),
        judgeTap(text.replaceAll('\n', '\r')),
      ]) {
        expect(outcome.ok).toEqual(!fails);
        if (fails) expect(outcome.messages).toInclude(fails);
        if (tests) expect(verdicts(outcome)).toEqual(tests);
      }
      expect(oracleSaysOk(text)).toEqual(differs ? Boolean(fails) : !fails);
    },
  );
}

const rarely = (usual, ...others) => fc.constantFrom(...Array(12).fill(usual), ...others);
const documents = (depth) =>
  fc.record({
    planFirst: fc.boolean(),
    planError: rarely(0, 1),
    points: fc.array(
      fc.record({
        verdict: rarely('ok', 'not ok'),
        directive: rarely('', ' # TODO later', ' # SKIP'),
        yaml: fc.boolean(),
        named: fc.boolean(),
        subtest: depth > 0 ? fc.option(documents(depth - 1), { freq: 2 }) : fc.constant(null),
      }),
      { minLength: 1, maxLength: 3 },
    ),
  });

function render({ planFirst, planError, points }) {
  const body = points.flatMap(({ verdict, directive, yaml, named, subtest }, index) => [
    ...(subtest && named ? [`# Subtest: t${index}`] : []),
    ...(subtest ? render(subtest).map((line) => `    ${line}`) : []),
    `${verdict} ${index + 1} - t${index}${subtest ? '' : directive}`,
    ...(yaml ? ['  ---', '  message: x', '  ...'] : []),
  ]);
  const plan = `1..${points.length + planError}`;
  return planFirst ? [plan, ...body] : [...body, plan];
}
const countLeaves = ({ points }) => points.reduce((sum, { subtest }) => sum + (subtest ? countLeaves(subtest) : 1), 0);

tap.test('generated streams get the verdict of tap-parser, and a green one counts each leaf once', () => {
  const property = fc.property(documents(3), fc.integer({ min: 1, max: 99 }), (document, size) => {
    const text = toText(render(document));
    const { ok, tests } = judgeTap(text, size);
    expect(ok).toEqual(oracleSaysOk(text));
    if (ok) expect(tests.length).toEqual(countLeaves(document));
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

tap.test('a stream that is cut anywhere before its last result or plan is never green', () => {
  const property = fc.property(documents(2), fc.nat(), (document, position) => {
    fc.pre(document.planError === 0);
    const text = toText(render(document));
    const last = [...text.matchAll(/^(?:ok|not ok|1\.\.)/gm)].at(-1).index;
    expect(judgeTap(text.slice(0, position % (last + 1))).ok).toBeFalse();
  });
  fc.assert(property, { seed: 14, numRuns: 300 });
});

const place = (file) => ({ file: resolve(file), line: 3, column: 7 });
for (const [dialect, [yaml, failure]] of Object.entries({
  'node:test': [
    `error: 'no'|name: 'TypeError'|expected: 1|actual: '1'|location: '${resolve('a.js')}:3:7'`,
    { message: 'no', name: 'TypeError', expected: '1', actual: "'1'", location: place('a.js') },
  ],
  tape: [
    `  operator: equal|  expected: { a: [Function: f] }|  actual:   'b'|  at: Test.run (${resolve('a.js')}:3:7)`,
    { expected: '{ a: [Function: f] }', actual: "'b'", location: place('a.js') },
  ],
  'node-tap': [
    'diff: "--- expected\\n+++ actual\\n@@ -1 +1 @@\\n k\\n-1\\n+2\\n"|at:|  fileName: a.js|  lineNumber: 3|  columnNumber: 7',
    { expected: 'k\n1', actual: 'k\n2', location: place('a.js') },
  ],
  'no known': ['a: [unclosed', { message: 'a: [unclosed' }],
})) {
  tap.test(`a YAML block in ${dialect} dialect becomes a failure`, () => {
    const block = ['---', ...yaml.split('|'), '...'].map((line) => `  ${line}`);
    expect(judgeTap(toText(['1..1', 'not ok 1', ...block])).tests[0].failures[0]).toMatchObject(failure);
  });
}

tap.test('times come from YAML, from node-tap comments and from our markers', () => {
  const lines = ['1..3', 'ok 1', '  ---', '  duration_ms: 11.6', '  ...', 'ok 2 a # time=2s', 'ok 3 ⟦TSTEST:time:7⟧'];
  expect(judgeTap(toText(lines)).tests.map(({ durationMs }) => durationMs)).toEqual([12, 2000, 7]);
});

tap.test('an empty stream, and one nested past the limit, fail and say why', () => {
  expect(judgeTap('').messages).toInclude('There is no TAP');
  expect(judgeTap(`1..1\n${'    '.repeat(101)}ok\nok\n`).messages).toInclude('more than 100 deep');
});

tap.test('a huge stream is counted whole, and keeps its failure but not every pass', () => {
  const { counts, tests } = judgeTap(`${'ok\n'.repeat(100_500)}not ok - last\n1..100501\n`, 65536);
  expect(counts).toEqual({ passed: 100_500, failed: 1, skipped: 0 });
  expect([tests.length, tests.at(-1).name]).toEqual([100_001, 'last']);
});

export default tap.start();

import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Parser } from 'tap-parser';
import { expect, tap } from '../../ts_tapbundle/index.js';
import { describeMeasurement, ProtocolEmitter } from '../../ts_tapbundle_protocol/index.js';
import { parseLines } from './parse-lines.js';

const SEEDED = { seed: 14, numRuns: 500 };
const emitter = new ProtocolEmitter();

const PIECES = [
  ...[
    '#',
    ' # SKIP',
    '# todo ',
    ' # time=1ms',
    '\\',
    ' ',
    '-',
    '1',
    '{',
    ',',
    ':',
    '%',
    '%000a',
    '"',
    'ok',
    'not ok 1',
  ],
  ...['\n', '\r', '\t', '\0', '\x1b[31m', '\u0085', '\u00a0', '\u2028', '\ufeff', '\ud800', 'ü', '日本', '🙂'],
  ...[
    '⟦',
    '⟧',
    '⟦TSTEST:',
    '⟦TSTEST:ERROR⟧',
    '⟦TSTEST:/ERROR⟧',
    'META:',
    'name:',
    'Bail out!',
    '1..2',
    '  ---',
    '  ...',
  ],
];
const text = fc.array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ maxLength: 2 }))).map((parts) => parts.join(''));
const optional = { requiredKeys: [], noNullPrototype: true };
const directive = fc.record(
  { type: fc.constantFrom('skip', 'todo'), reason: text.filter(Boolean) },
  { ...optional, requiredKeys: ['type'] },
);
const amount = fc.double({ min: 0, noNaN: true, noDefaultInfinity: true });
const metric = fc.record(
  {
    name: text,
    value: fc.oneof(amount, fc.integer()),
    unit: text,
    exact: fc.constant(false),
    better: fc.constant('higher'),
  },
  { ...optional, requiredKeys: ['name', 'value', 'unit'] },
);
const measurement = fc.record(
  { samples: fc.array(amount, { minLength: 1 }), batchSize: fc.integer({ min: 1 }), reference: fc.array(amount) },
  { noNullPrototype: true },
);
const metadata = fc.record(
  {
    time: fc.nat(),
    retry: fc.nat(),
    tags: fc.array(text, { maxLength: 2 }),
    metrics: fc.array(metric, { maxLength: 2 }),
    benchmark: fc.boolean(),
    measurement,
  },
  optional,
);
const result = fc.record(
  { ok: fc.boolean(), testNumber: fc.nat(), description: text, directive, metadata },
  { ...optional, requiredKeys: ['ok', 'description'] },
);

/** Through UTF-8, and split wherever any reader would split. */
const transmit = (lines) =>
  Buffer.from(lines.join('\n'))
    .toString()
    .split(/[\n\r\u0085\u2028\u2029]/);

function streamOf(results) {
  const lines = results.flatMap((test, index) => [
    emitter.emitEvent({ eventType: 'test:started', timestamp: 1, data: { name: test.description } }),
    ...emitter.emitTest({ ...test, testNumber: index + 1 }),
    ...(test.ok ? [] : emitter.emitError({ testNumber: index + 1, error: { message: test.description } })),
    emitter.emitComment(`about ${test.description}`),
  ]);
  const plan = emitter.emitPlan({ start: 1, end: results.length });
  return `${[emitter.emitProtocolHeader(), emitter.emitTapVersion(), plan, ...lines].join('\n')}\n`;
}

tap.test('simple metadata goes on the test line, and anything more on a line of its own', () => {
  const test = { ok: true, testNumber: 1, description: 'a # b' };
  expect(emitter.emitTest({ ...test, metadata: { time: 12, retry: 1 } })).toEqual([
    'ok 1 - a \\# b ⟦TSTEST:time:12,retry:1⟧',
  ]);
  expect(emitter.emitTest({ ...test, metadata: { time: 7, tags: ['slow'] } })).toEqual([
    'ok 1 - a \\# b',
    '⟦TSTEST:META:{"time":7,"tags":["slow"]}⟧',
  ]);
});

tap.test('any result comes back exactly', () => {
  const property = fc.property(result, (sent) => {
    const [test, meta, ...rest] = parseLines(transmit(emitter.emitTest(sent)));
    expect({ ...test.content, metadata: meta?.content ?? test.content.metadata ?? {} }).toEqual({
      metadata: {},
      ...sent,
    });
    expect(rest).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

tap.test('a damaged measurement or metric is left out, and the time stays', () => {
  const damage = fc.constantFrom(null, 'fast', -1, 0.5, [null], [-1], ['1'], {}, true);
  const keys = [fc.constantFrom('samples', 'batchSize', 'reference'), fc.constantFrom('exact', 'better')];
  const property = fc.property(measurement, metric, ...keys, damage, (timings, quantity, first, second, value) => {
    const metadata = {
      time: 7,
      measurement: { ...timings, [first]: value },
      metrics: [{ ...quantity, [second]: value }],
    };
    expect(parseLines(emitter.emitTest({ ok: true, description: 'a', metadata }))[1].content).toEqual({ time: 7 });
  });
  fc.assert(property, SEEDED);
});

tap.test.each([
  [[3e-7], '0.30ns a call'],
  [[0.0009996], '1.00µs a call'],
  [[0.01234], '12.3µs a call'],
  [[1500], '1.50s a call'],
  [[900, 2, 3, 1, 4], '3.00ms a call (middle half 2.00ms to 4.00ms)'],
])('the samples %j read as %s', (samples, shown) => {
  expect(describeMeasurement({ samples, batchSize: 1, reference: [] })).toEqual(shown);
});

tap.test('any error, snapshot and event comes back exactly', () => {
  const property = fc.property(text, text, (a, b) => {
    const error = { testNumber: 1, error: { message: a, expected: b, cause: { message: b } } };
    const snapshot = { name: a, value: b };
    const event = { eventType: a, timestamp: 1, data: { b } };
    const lines = [...emitter.emitError(error), ...emitter.emitSnapshot(snapshot), emitter.emitEvent(event)];
    expect(parseLines(transmit(lines)).map((message) => message.content)).toEqual([error, snapshot, event]);
  });
  fc.assert(property, SEEDED);
});

tap.test('no lines make the parser throw or lose the failure that follows them', () => {
  const line = fc.oneof(text, fc.constantFrom(...PIECES));
  const property = fc.property(fc.array(line, { size: 'medium' }), (lines) => {
    expect(parseLines([...lines, 'not ok 7']).at(-1).content).toEqual({ ok: false, testNumber: 7, description: '' });
  });
  fc.assert(property, SEEDED);
});

tap.test('tap-parser finds the same verdicts and directives', () => {
  const property = fc.property(fc.array(result, { minLength: 1, maxLength: 4 }), (results) => {
    const events = Parser.parse(streamOf(results));
    const read = events.filter(([type]) => type === 'assert').map(([, { ok, skip, todo }]) => [ok, !!skip, !!todo]);
    expect(read).toEqual(
      results.map(({ ok, directive }) => [ok, directive?.type === 'skip', directive?.type === 'todo']),
    );
    expect(events.find(([type]) => type === 'complete')[1].ok).toEqual(
      results.every((test) => test.ok || test.directive),
    );
  });
  fc.assert(property, SEEDED);
});

tap.test('prove finds the same failures', (tools) => {
  tools.skipIf(spawnSync('prove', ['--version']).error, 'prove is not installed');
  const folder = mkdtempSync(join(tmpdir(), 'tstest-prove-'));
  tools.defer(() => rmSync(folder, { recursive: true }));
  const prove = (results) => {
    writeFileSync(join(folder, 'results.tap'), streamOf(results));
    return spawnSync('prove', ['--norc', '--exec', 'cat', 'results.tap'], { cwd: folder, encoding: 'utf8' });
  };
  // Readers disagree on `not ok … # SKIP`, which tap never writes.
  const results = fc.sample(result, SEEDED).filter((test) => test.ok || test.directive?.type !== 'skip');
  const good = results.filter((test) => test.ok || test.directive);
  expect(prove(good).status).toEqual(0);
  const { status, stdout } = prove(results);
  expect(status).toEqual(1);
  expect(stdout).toInclude(`Tests: ${results.length} Failed: ${results.length - good.length})`);
  expect(stdout).not.toInclude('Parse errors');
});

export default tap.start();

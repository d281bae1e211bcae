import { expect, tap } from '../../ts_tapbundle/index.js';
import { MAX_BLOCK_LENGTH, ProtocolParser } from '../../ts_tapbundle_protocol/index.js';
import { parseLines } from './parse-lines.js';

const passed = (description, rest = {}) => ({ ok: true, testNumber: 1, description, ...rest });
const typesOf = (lines) => parseLines(lines).map((message) => message.type);

tap.test.each([
  ['ok', { ok: true, description: '' }],
  ['not ok', { ok: false, description: '' }],
  ['ok 1 no dash', passed('no dash')],
  ['ok 1 - - two dashes', passed('- two dashes')],
  ['ok 1 -5 degrees', passed('-5 degrees')],
  ['ok 3rd try', { ok: true, description: '3rd try' }],
  ['ok 1 # SKIP', passed('', { directive: { type: 'skip' } })],
  ['ok 1 - a # sKiP why', passed('a', { directive: { type: 'skip', reason: 'why' } })],
  ['ok 1 - a # Skipped: why', passed('a', { directive: { type: 'skip', reason: 'why' } })],
  ['ok 1 - a #todo b \\# c', passed('a', { directive: { type: 'todo', reason: 'b # c' } })],
  ['ok 1 - a \\# SKIP', passed('a # SKIP')],
  ['ok 1 - a \\\\# todo', passed('a \\', { directive: { type: 'todo' } })],
  ['ok 1 - a \\\\\\# todo', passed('a \\# todo')],
  ['ok 1 - a # b # todo', passed('a # b # todo')],
  ['ok 1 - page.html#skip', passed('page.html#skip')],
  ['ok 1 - page#top # skip', passed('page#top', { directive: { type: 'skip' } })],
  ['ok 1 - issue #12 # SKIP', passed('issue #12', { directive: { type: 'skip' } })],
  ['not ok 1 - shows #todo-list', passed('shows #todo-list', { ok: false })],
  ['not ok 1 - #skip link # TODO', passed('#skip link', { ok: false, directive: { type: 'todo' } })],
  ['not ok: why', { ok: false, description: ': why' }],
  ['ok 1 - C:\\new', passed('C:\\new')],
  ['ok 1 - a ⟦TSTEST:time:12,retry:1⟧', passed('a', { metadata: { time: 12, retry: 1 } })],
  ['ok 1 - a ⟦TSTEST:time:soon⟧', passed('a')],
  ['ok 1 - a # SKIP b ⟦TSTEST:SKIP:b⟧', passed('a', { directive: { type: 'skip', reason: 'b' } })],
  ['not ok 1 - a ⟦TSTEST:TODO:b⟧', passed('a', { ok: false })],
])('the test line %j is read as TAP 14 says', (line, content) => {
  expect(parseLines([line])).toEqual([{ type: 'test', content }]);
});

tap.test.each([
  ['TAP version 14', 'version', 14],
  ['⟦TSTEST:PROTOCOL:2.0.0⟧', 'protocol', '2.0.0'],
  ['1..3', 'plan', { start: 1, end: 3 }],
  ['1..3 # a remark', 'plan', { start: 1, end: 3 }],
  ['1..0', 'plan', { start: 1, end: 0 }],
  ['1..0 # Skipped: no \\# here', 'plan', { start: 1, end: 0, skip: 'no # here' }],
  ['1..0 # no database', 'plan', { start: 1, end: 0, skip: 'no database' }],
  ['bail OUT! no \\# left', 'bailout', 'no # left'],
  ['Bail out!', 'bailout', ''],
  ['pragma +strict', 'pragma', { name: 'strict', enabled: true }],
  ['pragma -strict', 'pragma', { name: 'strict', enabled: false }],
  ['\t# after a tab', 'comment', 'after a tab'],
  ['#  indented', 'comment', ' indented'],
  ['⟦TSTEST:META:{"time":7,"tags":"slow","own":1}⟧', 'metadata', { time: 7, own: 1 }],
  ['⟦TSTEST:EVENT:{"eventType":"e","timestamp":1}⟧', 'event', { eventType: 'e', timestamp: 1, data: {} }],
])('%j is a %s message', (line, type, content) => {
  expect(parseLines([line])).toEqual([{ type, content }]);
});

tap.test.each(['', '42', 'okay', 'ok: yes', 'OK 1', '  ok 1', '1..5 of 9', '    "a": 1, ', '  ---', '⟦TSTEST:META:{⟧'])(
  '%j is output, unchanged',
  (line) => expect(parseLines([line])).toEqual([{ type: 'output', content: line }]),
);

tap.test('a BOM and CRLF line ends change nothing', () => {
  const lines = ['TAP version 14', '1..1', 'not ok 1 - a ⟦TSTEST:time:1⟧', '  ---', '  a: 1', '  ...', 'text'];
  const saved = `\ufeff${lines.join('\r\n')}\r`.split('\n');
  expect(parseLines(saved)).toEqual(parseLines(lines));
});

tap.test('four spaces are one level of subtests', () => {
  const messages = parseLines(['# Subtest: a', '        ok 1', '    1..1', '    Bail out!', 'ok 1 - a']);
  expect(messages.map((message) => message.depth)).toEqual([undefined, 2, 1, 1, undefined]);
});

tap.test('a YAML block keeps lines that look like TAP or like its end', () => {
  const body = ['log: |', '  not ok 9', '', '  ...'];
  const lines = ['    not ok 1', ...['---', ...body, '...'].map((line) => line && `      ${line}`)];
  expect(parseLines(lines).slice(1)).toEqual([{ type: 'yaml', content: body.join('\n'), depth: 1 }]);
});

tap.test('an unclosed YAML block becomes output and hides no result', () => {
  expect(typesOf(['ok 1', '  ---', '  a: 1', 'not ok 2'])).toEqual(['test', 'output', 'output', 'test']);
});

tap.test('an ERROR block may spread its JSON over lines', () => {
  const content = { testNumber: 3, error: { message: 'a', cause: { message: 'b' } } };
  const lines = ['⟦TSTEST:ERROR⟧', ...JSON.stringify(content, null, 2).split('\n'), '⟦TSTEST:/ERROR⟧'];
  expect(parseLines(lines)).toEqual([{ type: 'error', content }]);
});

tap.test('a damaged or unclosed block is an error and hides no result', () => {
  expect(typesOf(['⟦TSTEST:ERROR⟧', '{"err', '⟦TSTEST:/ERROR⟧'])).toEqual(['error']);
  expect(typesOf(['⟦TSTEST:SNAPSHOT⟧', '{}', '⟦TSTEST:/SNAPSHOT⟧'])).toEqual(['error']);
  expect(typesOf(['⟦TSTEST:ERROR⟧', '{"err', 'not ok 2'])).toEqual(['error', 'test']);
  expect(typesOf(['⟦TSTEST:ERROR⟧'])).toEqual(['error']);
});

tap.test('no more than the limit is kept of a block that never ends', () => {
  const lines = ['ok 1', '  ---', ...Array(100).fill(`  ${'x'.repeat(1024 * 1024)}`)];
  const kept = parseLines(lines).filter((message) => message.type === 'output');
  expect(kept.reduce((sum, message) => sum + message.content.length, 0)).toBeWithinRange(1e6, MAX_BLOCK_LENGTH);
});

// A pattern that backtracks would need hours for these.
tap.test.each([' ', '#', ' #', '\\', '⟧', '⟦TSTEST:', '⟦TSTEST:a⟧', '1', '-'])(
  'a line of 300,000 %j is read',
  (unit) => {
    const run = unit.repeat(300_000);
    const lines = [`ok ${run}x`, `ok a${run}`, `ok # skip${run}x`, `1..0 #${run}x`, `x${run}x`, `${run}x`];
    expect(parseLines(lines)).toHaveLength(lines.length);
  },
);

tap.test('a META line leaves the message before it as it was', () => {
  const parser = new ProtocolParser();
  const [test] = parser.parseLine('ok 1 - a');
  expect(parser.parseLine('⟦TSTEST:META:{"time":7}⟧')).toEqual([{ type: 'metadata', content: { time: 7 } }]);
  expect(test.content).toEqual(passed('a'));
});

export default tap.start();

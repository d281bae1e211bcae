import assert from 'node:assert/strict';
import { format } from '../../../ts_tapbundle/expect/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { failureOf } from './failure-of.js';

const changedLines = ({ actual, expected }) =>
  actual.split('\n').filter((line) => !expected.split('\n').includes(line));

tap.test('a failure names the path and carries both sides', async () => {
  const failure = await failureOf(() => expect({ a: [1, 2] }, 'totals').toEqual({ a: [1, 3] }));
  assert.equal(
    failure.message,
    'totals: Expected {"a": [1, 2]} to equal {"a": [1, 3]}\nAt .a[1]: received 2, expected 3',
  );
  assert.equal(failure.actual, format({ a: [1, 2] }));
  assert.equal(failure.expected, format({ a: [1, 3] }));
});

tap.test('the sides differ only where the comparison failed', async () => {
  const received = Object.freeze({ id: 'x', body: Buffer.from('a'), size: 1, extra: true });
  const wanted = Object.freeze({ id: expect.any(String), body: new Uint8Array([97]), size: 2 });
  assert.deepEqual(changedLines(await failureOf(() => expect(received).toMatchObject(wanted))), ['  "size": 1,']);
});

tap.test('large values are reported by the place where they part', async () => {
  const size = 8_000_000;
  const changed = new Uint8Array(size);
  changed[5_000_001] = 0xab;
  const numbers = Array.from({ length: 50_000 }, (_, index) => index);
  const cases = [
    [{ body: Buffer.alloc(size) }, { body: changed }, /\.body: they first differ at offset 5000001/],
    [Buffer.alloc(size), Buffer.alloc(size + 1), /offset 8000000, and the length is 8000000, not 8000001/],
    [`${'x'.repeat(size)}a`, `${'x'.repeat(size)}b`, /index 8000000/],
    [numbers, numbers.with(40_000, -1), /\[40000\]: received 40000, expected -1/],
    [numbers, numbers.toSpliced(40_000, 1), /length is 50000, not 49999; they first differ at index 40000/],
    [new Set(numbers), new Set(numbers.slice(0, -1)), /size is 50000, not 49999/],
  ];
  for (const [left, right, message] of cases) {
    const failure = await failureOf(() => expect(left).toEqual(right));
    assert.match(failure.message, message);
    assert.notEqual(failure.actual, failure.expected);
    assert.ok(failure.message.length + failure.actual.length + failure.expected.length < 2000);
  }
});

tap.test('the top frame is the line of the assertion, also after waiting', async () => {
  const lineOf = (error) => /failures\.test\.ts:\d+/.exec(error.stack.split('\n').find((l) => /^ +at /.test(l)))?.[0];
  let here: Error;
  const mark = (value) => {
    here = new Error();
    Error.captureStackTrace(here, mark);
    return value;
  };
  const assertions = [
    () => expect(mark(1)).toEqual(2),
    () => expect(mark(null)).not.toMatch(/x/),
    () => expect(mark(Promise.resolve(1))).resolves.toEqual(2),
    () => expect(mark(Promise.resolve(1))).rejects.toThrow(),
    () => expect(mark(async () => {})).toThrow(),
  ];
  for (const assertion of assertions) {
    const line = lineOf(await failureOf(assertion));
    assert.ok(line);
    assert.equal(line, lineOf(here));
  }
});

tap.test('the snapshot format stays as it is', () => {
  const value = {
    z: [1n, -0, undefined, 'two\nlines\r\u00a0"\\n'],
    map: new Map([[{}, new Set([/a/g])]]),
    bytes: Buffer.from('hi'),
    at: new Date(0),
    error: new RangeError('far'),
    self: {},
  };
  value.self = value;
  const text = String.raw`{
  "at": Date(1970-01-01T00:00:00.000Z),
  "bytes": Buffer [
    68 69,
  ],
  "error": RangeError {
    "message": "far",
  },
  "map": Map {
    {} => Set {
      /a/g,
    },
  },
  "self": [Circular ^1],
  "z": [
    1n,
    -0,
    undefined,
    "two
lines\r${'\\'}u00a0\"\\n",
  ],
}`;
  assert.equal(format(value), text);
});

export default tap.start();

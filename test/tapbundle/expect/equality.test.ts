import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { format } from '../../../ts_tapbundle/expect/index.js';
import { equals } from '../../../ts_tapbundle/expect/values/index.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { failureOf } from './failure-of.js';

const key = Symbol('key');
const bytes = (n) => new Uint8Array([0, n]);

class Point {
  constructor(public x) {}
}
class Hidden {
  #value;
  constructor(value) {
    this.#value = value;
  }
  read() {
    return this.#value;
  }
}
class Told extends Hidden {
  toJSON() {
    return this.read();
  }
}

class Shown extends Hidden {
  get value() {
    return this.read();
  }
}

function ring(n, length = 3) {
  const nodes = Array.from({ length }, () => ({ n: 0, peers: new Set() }));
  for (const [index, node] of nodes.entries()) node.peers.add(nodes[(index + 1) % length]).add({ index });
  nodes[length - 1].n = n;
  return nodes[0];
}

function nested(n, wrap) {
  let value = n;
  for (let depth = 0; depth < 20_000; depth++) value = wrap(value);
  return value;
}

// Each makes equal values from equal numbers, and different values from different ones.
const makers = {
  'map values': (n) => new Map([['a', { n }]]),
  'map keys': (n) => new Map([[{ n }, 1]]),
  sets: (n) => new Set([{ n }, { n: 0 }, 'x']),
  'byte arrays': bytes,
  'float arrays': (n) => new Float64Array([Number.NaN, n]),
  'array buffers': (n) => bytes(n).buffer,
  'data views': (n) => new DataView(bytes(n).buffer, 1),
  dates: (n) => new Date(n),
  'error messages': (n) => new Error(`${n}`),
  'error names': (n) => Object.assign(new Error('x'), { name: `E${n}` }),
  'error causes': (n) => new Error('x', { cause: { n } }),
  'error fields': (n) => Object.assign(new Error('x'), { code: n }),
  'aggregate errors': (n) => new AggregateError([n]),
  'DOM exceptions': (n) => new DOMException(`${n}`),
  patterns: (n) => new RegExp('a', 'gim'[n]),
  URLs: (n) => new URL(`http://localhost/${n}`),
  'search parameters': (n) => new URLSearchParams({ n }),
  headers: (n) => new Headers({ n }),
  'boxed values': (n) => Object(n),
  'symbol keys': (n) => ({ [key]: n }),
  'class instances': (n) => new Point(n),
  'private fields behind toJSON': (n) => new Told(n),
  'keys named like built-ins': (n) => JSON.parse(`{"__proto__":${n},"constructor":1,"toString":2}`),
  'private fields behind getters': (n) => new Shown(n),
  cycles: ring,
  'very deep arrays': (n) => nested(n, (inner) => [inner]),
  'very deep sets': (n) => nested(n, (inner) => new Set([inner])),
  'very deep maps': (n) => nested(n, (inner) => new Map([[1, inner]])),
};

for (const [name, make] of Object.entries(makers)) {
  tap.test(`${name} are compared and formatted by content`, async () => {
    expect(make(1)).toEqual(make(1));
    expect(make(1)).toStrictEqual(make(1));
    const failure = await failureOf(() => expect(make(1)).toEqual(make(2)));
    assert.notEqual(failure.actual, failure.expected);
    const [one, again, two] = [1, 1, 2].map((n) => format(make(n)));
    assert.ok(one === again && one !== two);
  });
}

tap.test('a value whose content cannot be seen equals only itself', async () => {
  const hidden = [
    () => Promise.resolve(1),
    () => new WeakMap(),
    () => new Blob(['a']),
    () => new Response('a'),
    () => () => 1,
    () => [1].values(),
    () => new Hidden(1),
  ];
  for (const make of hidden) {
    const value = make();
    expect([value]).toEqual([value]);
    assert.match((await failureOf(() => expect([make()]).toEqual([make()]))).message, /cannot be seen/);
    await failureOf(() => expect([value]).toEqual([{}]));
  }
});

tap.test('only toStrictEqual minds classes, undefined properties, holes and the sign of zero', async () => {
  const pairs = [
    [new Point(1), { x: 1 }],
    [Buffer.from([1]), new Uint8Array([1])],
    [{ a: undefined }, {}],
    [new Array(1), [undefined]],
    [-0, 0],
    [runInNewContext('[new Map([[1, new Date(1)]])]'), [new Map([[1, new Date(1)]])]],
  ];
  for (const [left, right] of pairs.flatMap((pair) => [pair, pair.toReversed()])) {
    expect(left).toEqual(right);
    await failureOf(() => expect(left).toStrictEqual(right));
  }
});

tap.test('values of different kinds are never equal', () => {
  const empties = [{}, [], new Map(), new Set(), new Uint8Array(), new Int8Array(), new ArrayBuffer(0), new Error()];
  const values = [...empties, new Headers(), new URLSearchParams(), new Date(0), Object(0), 0, '', null, undefined];
  for (const left of values) for (const right of values) assert.equal(equals(left, right), left === right);
});

tap.test('each member of a set needs a partner of its own, in any order', () => {
  assert.ok(!equals(new Set([[1], [1], [2]]), new Set([[1], [2], [2]])));
  assert.ok(equals(new Set([[1], ['a']]), new Set([expect.any(Array), [1]])));
  const many = () => Array.from({ length: 2000 }, (_, index) => ({ id: index % 1000 }));
  assert.ok(equals(new Set(many()), new Set(many().reverse())));
  assert.ok(!equals(new Set(many()), new Set(many().with(0, { id: 1 }))));
});

tap.test('a difference is found at any offset of unaligned bytes', () => {
  const source = new Uint8Array(700).fill(7);
  for (let offset = 0; offset < 301; offset++) {
    const changed = source.slice(0, 301);
    changed[offset] = 8;
    assert.ok(!equals(source.subarray(3, 304), changed));
  }
});

tap.test('stand-ins match inside any expected value', async () => {
  const standIns = [
    [expect.anything(), 0, null],
    [expect.any(Number), 1, '1'],
    [expect.any(Object), [], null],
    [expect.any(Point), new Point(1), { x: 1 }],
    [expect.objectContaining({ a: { b: 1 } }), { a: { b: 1 }, c: 2 }, { a: { b: 1, c: 2 } }],
    [expect.arrayContaining([{ a: 1 }]), [2, { a: 1 }], [2]],
    [expect.arrayOf(expect.any(String)), ['a'], ['a', 1]],
    [expect.stringContaining('b'), 'abc', ['b']],
    [expect.stringMatching('^a'), 'abc', 'cba'],
    [expect.closeTo(0.3), 0.1 + 0.2, 0.31],
    [expect.not.stringContaining('b'), 'a', 'b'],
  ];
  for (const [standIn, good, bad] of standIns) {
    expect({ list: [good] }).toEqual({ list: [standIn] });
    await failureOf(() => expect({ list: [bad] }).toEqual({ list: [standIn] }));
  }
  assert.throws(() => expect.objectContaining(undefined), /expect.objectContaining needs an object/);
});

tap.test('strict equality agrees with Node, and different values never share a text', () => {
  const all = { withMap: true, withSet: true, withDate: true, withTypedArray: true, withBigInt: true };
  const value = fc.anything({ ...all, withBoxedValues: true, withSparseArray: true, maxDepth: 3, maxKeys: 3 });
  const property = fc.property(fc.clone(value, 2), value, ([left, twin], other) => {
    assert.ok(equals(left, twin, 'strict'));
    assert.equal(format(left), format(twin));
    assert.equal(equals(left, other, 'strict'), isDeepStrictEqual(left, other));
    if (!isDeepStrictEqual(left, other)) assert.notEqual(format(left), format(other));
  });
  fc.assert(property, { seed: 7, numRuns: 500 });
});

tap.test('instances of a native class without a tag are compared by their getters', (tools) => {
  const URLPattern = Reflect.get(globalThis, 'URLPattern');
  tools.skipIf(!URLPattern, 'this Node has no URLPattern');
  expect(new URLPattern({ pathname: '/a' })).not.toEqual(new URLPattern({ pathname: '/b' }));
  expect(new URLPattern({ pathname: '/a' })).toEqual(new URLPattern({ pathname: '/a' }));
});

export default tap.start();

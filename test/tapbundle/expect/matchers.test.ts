import assert from 'node:assert/strict';
import { builtInMatchers } from '../../../ts_tapbundle/expect/matchers/index.js';
import { snapshotMatchers } from '../../../ts_tapbundle/expect/matchers/snapshots.js';
import { spyMatchers } from '../../../ts_tapbundle/expect/matchers/spies.js';
import { expect, tap } from '../../../ts_tapbundle/index.js';
import { failureOf } from './failure-of.js';

const item = { id: 1 };
const boom = () => {
  throw Object.assign(new TypeError('bad input'), { code: 'EBAD' });
};
const [early, late] = [new Date(1), new Date(2)];
const heir = Object.create({ inherited: 1 });

// Each case is [received, ...arguments]. A `misused` one must fail with and without `.not`.
// biome-ignore format: a table
const cases = {
  toEqual: { holds: [[{ a: 1 }, { a: 1 }]], fails: [[1, '1']] },
  toStrictEqual: { holds: [[[item], [{ id: 1 }]]], fails: [[{ a: undefined }, {}]] },
  toBe: { holds: [[item, item], [NaN, NaN]], fails: [[item, { id: 1 }], [0, -0]] },
  toBeOneOf: { holds: [['b', ['a', 'b']], [item, new Set([{ id: 1 }])]], fails: [['c', ['a']]], misused: [['a', 'abc']] },
  toBeTrue: { holds: [[true]], fails: [[1]] },
  toBeFalse: { holds: [[false]], fails: [[0]] },
  toBeTruthy: { holds: [['x']], fails: [['']] },
  toBeFalsy: { holds: [[0]], fails: [[[]]] },
  toBeNull: { holds: [[null]], fails: [[undefined]] },
  toBeUndefined: { holds: [[undefined]], fails: [[null]] },
  toBeNullOrUndefined: { holds: [[null], [undefined]], fails: [[0]] },
  toBeDefined: { holds: [[null]], fails: [[undefined]] },
  toBeTypeofString: { holds: [['']], fails: [[1]] },
  toBeTypeofNumber: { holds: [[1]], fails: [['1']] },
  toBeTypeofBoolean: { holds: [[false]], fails: [[0]] },
  toBeTypeOf: { holds: [[1n, 'bigint']], fails: [[1, 'string']], misused: [[[], 'array']] },
  toBeArray: { holds: [[[]]], fails: [[{ length: 0 }]] },
  toBeDate: { holds: [[early]], fails: [[1], [null]] },
  toBeInstanceOf: { holds: [[new TypeError(), Error]], fails: [[{}, Error]], misused: [[{}, undefined]] },
  toSatisfy: { holds: [[2, (n) => n > 1]], fails: [[1, (n) => n > 1], [1, async () => false]], misused: [[1, true]] },
  customAssertion: { holds: [[2, (n) => n > 1, 'small']], fails: [[1, (n) => n > 1, 'small']] },
  toStartWith: { holds: [['abc', 'ab']], fails: [['abc', 'bc']], misused: [[undefined, 'a'], ['abc', undefined]] },
  toEndWith: { holds: [['abc', 'bc']], fails: [['abc', 'ab']], misused: [[12, '2']] },
  toMatch: { holds: [['abc', /b/g], ['a.c', '.']], fails: [['abc', '.']], misused: [[undefined, /x/], ['a', 1]] },
  toBeGreaterThan: { holds: [[2, 1], [2n, 1], [late, early]], fails: [[1, 1]], misused: [[null, 1], [NaN, 1], [1, undefined]] },
  toBeGreaterThanOrEqual: { holds: [[1, 1]], fails: [[0, 1]], misused: [[undefined, 1]] },
  toBeLessThan: { holds: [[0, 1]], fails: [[1, 1]], misused: [['0', 1]] },
  toBeLessThanOrEqual: { holds: [[1, 1]], fails: [[2, 1]], misused: [[undefined, 1]] },
  toBeWithinRange: { holds: [[1, 1, 2], [2, 1, 2]], fails: [[3, 1, 2]], misused: [[0, 1]] },
  toBeCloseTo: { holds: [[0.1 + 0.2, 0.3], [Infinity, Infinity]], fails: [[0.304, 0.3, 3]], misused: [[undefined, 1]] },
  toBeNaN: { holds: [[NaN]], fails: [[1]], misused: [[undefined]] },
  toBeFinite: { holds: [[1]], fails: [[Infinity], [NaN]], misused: [['1']] },
  toBeBeforeDate: { holds: [[early, late]], fails: [[early, early]], misused: [[1, late], [new Date(NaN), late]] },
  toBeAfterDate: { holds: [[late, early]], fails: [[early, early]], misused: [[late, '2020']] },
  toContain: {
    holds: [['abc', 'b'], [[item], item], [new Set([1]), 1], [Buffer.from('a'), 97]],
    fails: [[[item], { id: 1 }]],
    misused: [[undefined, 'a'], ['a', undefined], [Buffer.from('secret'), 'secret'], [{ a: 1 }, 'a'], [new Map([[1, 2]]), 1]],
  },
  toInclude: { holds: [['abc', 'b'], [[1], 1]], fails: [['abc', 'x']], misused: [[null, 'a']] },
  toExclude: { holds: [[[1], 2]], fails: [[[1], 1]], misused: [[undefined, 1]] },
  toContainEqual: { holds: [[[item], { id: 1 }]], fails: [[[item], { id: 2 }]], misused: [['abc', 'a']] },
  toContainAll: { holds: [[[1, 2, item], [{ id: 1 }, 1]]], fails: [[[1], [1, 2]]], misused: [[[1], 1]] },
  toHaveLength: { holds: [['ab', 2], [new Set([1]), 1]], fails: [[[], 1]], misused: [[null, 0], [5, 1], [[], '0']] },
  toHaveLengthGreaterThan: { holds: [[[1], 0]], fails: [[[1], 1]], misused: [[{}, 0]] },
  toHaveLengthLessThan: { holds: [[[1], 2]], fails: [[[1], 1]], misused: [[{}, 2]] },
  toBeEmpty: { holds: [[''], [[]], [{}], [new Map()]], fails: [[' '], [item], [new Set([1])]], misused: [[undefined], [0], [early]] },
  toBeEmptyArray: { holds: [[[]]], fails: [[[1]]], misused: [['']] },
  toMatchObject: {
    holds: [[{ a: { b: 1, c: 2 }, d: [item] }, { a: { b: 1 }, d: [{}] }], [new Error('x'), { message: 'x' }]],
    fails: [[{ a: [1, 2] }, { a: [1] }], [{}, { a: undefined }], [{ at: early }, { at: late }], [{ a: 1 }, { a: {} }]],
    misused: [[undefined, {}], [{}, 'a']],
  },
  toHaveProperty: {
    holds: [[{ a: [item] }, 'a[0].id', 1], [{ 'a.b': 1 }, 'a.b'], [{ a: undefined }, 'a'], [heir, 'inherited']],
    fails: [[item, 'id', undefined], [item, 'id.x.y']],
    misused: [[undefined, 'a'], [item, undefined], [item, []]],
  },
  toHaveDeepProperty: { holds: [[{ a: item }, ['a', 'id']]], fails: [[{ a: null }, ['a', 'id']]], misused: [[null, ['a']]] },
  toHaveOwnProperty: { holds: [[item, 'id', 1]], fails: [[heir, 'inherited'], [item, 'id', 2]], misused: [[null, 'a']] },
  toHaveKeys: { holds: [[heir, ['inherited']]], fails: [[item, ['id', 'x']]], misused: [[item, 'id']] },
  toHaveOwnKeys: { holds: [[item, ['id']]], fails: [[heir, ['inherited']]], misused: [[undefined, []]] },
  toThrow: {
    holds: [[boom], [boom, 'bad'], [boom, /^bad/], [boom, TypeError], [boom, new TypeError('bad input')], [boom, { code: 'EBAD' }],
      [boom, expect.objectContaining({ code: 'EBAD' })], [async () => boom(), 'bad'], [() => Promise.reject(undefined)],
      [() => Promise.reject(new Error()), '']],
    fails: [[() => {}], [async () => {}], [boom, 'good'], [boom, RangeError], [boom, { code: 'X' }], [boom, ''],
      [boom, new Error('bad input')]],
    misused: [[undefined], [new Error('x')], [boom, 404], [class {}], [function* () {}]],
  },
  toThrowError: { holds: [[boom, 'bad']], fails: [[() => {}]] },
  toThrowErrorMatching: { holds: [[boom, /input/]], fails: [[boom, /output/]], misused: [[boom]] },
  toThrowErrorWithMessage: { holds: [[boom, 'bad input']], fails: [[boom, 'bad']], misused: [[boom]] },
};

tap.test('every matcher has cases', () => {
  // These need a spy or a store, and have their cases beside those.
  const elsewhere = Object.keys({ ...spyMatchers, ...snapshotMatchers });
  assert.deepEqual([...Object.keys(cases), ...elsewhere].sort(), Object.keys(builtInMatchers).sort());
});

for (const [name, { holds, fails, misused = [] }] of Object.entries(cases)) {
  tap.test(`${name} answers rightly, and .not answers the opposite`, async () => {
    for (const [received, ...args] of holds) {
      await expect(received)[name](...args);
      await failureOf(() => expect(received).not[name](...args));
    }
    for (const [received, ...args] of fails) {
      await failureOf(() => expect(received)[name](...args));
      await expect(received).not[name](...args);
    }
    for (const [received, ...args] of misused) {
      assert.match((await failureOf(() => expect(received)[name](...args))).message, /^to\w+ needs/);
      assert.match((await failureOf(() => expect(received).not[name](...args))).message, /^to\w+ needs/);
    }
  });
}

export default tap.start();

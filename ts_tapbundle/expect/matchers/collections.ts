import { brief, equals, type Fields, isObject, kindOf, ownKeys } from '../values/index.js';
import { type Matcher, Misuse, type Verdict, withDetail } from './matcher.js';
import { requireArray, requireRealNumber, requireString } from './require.js';

export const collectionMatchers = {
  toContain: contains,
  toInclude: contains,
  toExclude: (received, item) => {
    const verdict = contains(received, item);
    return verdict !== true;
  },
  toContainEqual: (received, item) => itemsOf(received).some((member) => equals(member, item)),
  toContainAll: (received, wanted) => {
    const items = itemsOf(received);
    const identical = new Set(items);
    const missing = requireArray(wanted).filter(
      (item) => !identical.has(item) && !items.some((member) => equals(member, item)),
    );
    return missing.length === 0 || withDetail(false, () => `it lacks ${brief(missing)}`);
  },
  toHaveLength: (received, length) => lengthVerdict(received, lengthOf(received) === requireRealNumber(length)),
  toHaveLengthGreaterThan: (received, bound) => lengthVerdict(received, lengthOf(received) > requireRealNumber(bound)),
  toHaveLengthLessThan: (received, bound) => lengthVerdict(received, lengthOf(received) < requireRealNumber(bound)),
  toBeEmptyArray: (received) => requireArray(received).length === 0,
  toBeEmpty: (received) => {
    const isRecord = isObject(received) && kindOf(received) === 'record';
    if (isRecord && Symbol.iterator in received) return itemsOf(received).length === 0;
    return (isRecord ? ownKeys(received).length : lengthOf(received)) === 0;
  },
} satisfies Record<string, Matcher>;

/** A substring of a string, or the very same item in a list. */
function contains(received: unknown, item: unknown): Verdict {
  if (typeof received === 'string') return received.includes(requireString(item));
  if (ArrayBuffer.isView(received) && typeof item !== 'number' && typeof item !== 'bigint') {
    throw new Misuse('a number to look for among bytes (decode them to look for text)', item);
  }
  const items = itemsOf(received);
  if (items.includes(item)) return true;
  const hint = 'it holds an equal item but not that very one; toContainEqual compares by content';
  return { pass: false, explain: () => (items.some((member) => equals(member, item)) ? { detail: hint } : {}) };
}

/** A Map is refused: whether its keys, values or entries are meant cannot be told. */
function itemsOf(received: unknown): unknown[] {
  if (Array.isArray(received)) return received;
  if (!isObject(received) || !(Symbol.iterator in received) || kindOf(received) === 'map') {
    throw new Misuse('an array, a set or another list', received);
  }
  return Array.from(received as object as Iterable<unknown>);
}

function lengthOf(received: unknown): number {
  const sized = received as Fields | null | undefined;
  const length = sized?.length ?? (received instanceof Map || received instanceof Set ? received.size : undefined);
  if (typeof length !== 'number') throw new Misuse('a value with a length', received);
  return length;
}

function lengthVerdict(received: unknown, pass: boolean): Verdict {
  return pass || withDetail(false, () => `its length is ${lengthOf(received)}`);
}

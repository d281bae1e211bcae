import { type Comparison, equals, type Pair } from './first-difference.js';
import { firstDifferingIndex } from './first-differing-index.js';
import { brief, excerpt } from './format.js';
import { formatPath } from './format-path.js';
import { elementsOf, type Fields, isAsymmetric, isObject, kindOf, ownKeys, tagOf } from './kind-of.js';

/** What a failure says beyond its first sentence. `expected` and `actual` are formatted, ready to be diffed. */
export interface Explanation {
  detail?: string;
  expected?: string;
  actual?: string;
}

/** The most characters that either side of a failure holds. */
export const SIDE_LIMIT = 10_000;

/** How much is shown before and after the point where two long values part. */
const CONTEXT = { characters: 200, bytes: 32, items: 3 };

/** Shows both values whole when they are small, and otherwise the part around the difference. */
export function explainDifference(difference: Pair, comparison: Comparison): Explanation {
  const keys: PropertyKey[] = [];
  let root = difference;
  for (; root.parent; root = root.parent) if (root.key !== undefined) keys.push(root.key);
  const path = formatPath(keys.reverse());
  const reason = difference.reason ?? `received ${brief(difference.actual)}, expected ${brief(difference.expected)}`;
  const detail = path ? `at ${path}: ${reason}` : difference.reason;

  const nearby = difference.parent && difference.parent !== root ? [difference.parent] : [];
  for (const pair of new Set([root, ...nearby, difference])) {
    const shown = sides(...align(pair.actual, pair.expected, comparison, { objects: 200 }));
    if (shown.actual.length <= SIDE_LIMIT && shown.expected.length <= SIDE_LIMIT) return { detail, ...shown };
  }
  const { where, ...shown } = aroundDifference(difference.actual, difference.expected, comparison);
  return { detail: [detail, where].filter(Boolean).join('; ') || undefined, ...shown };
}

function sides(actual: unknown, expected: unknown): { actual: string; expected: string } {
  return { actual: excerpt(actual, SIDE_LIMIT), expected: excerpt(expected, SIDE_LIMIT) };
}

/** Copies of both values without the differences that do not count, so the diff marks only those that do. */
function align(
  actual: unknown,
  expected: unknown,
  comparison: Comparison,
  budget: { objects: number },
): [unknown, unknown] {
  if (!isObject(expected) || budget.objects-- <= 0) return [actual, expected];
  if (equals(actual, expected, comparison)) return [expected, expected];
  if (!isObject(actual) || isAsymmetric(expected)) return [actual, expected];
  const kind = kindOf(expected);
  const partial = comparison === 'subset' && kind === 'record' && !Array.isArray(actual);
  const alike = kind === kindOf(actual) && (kind === 'record' || (kind === 'array' && Number(actual.length) < 1000));
  if (comparison === 'strict' || !(partial || alike)) return [actual, expected];

  const copy = (source: Fields): Fields => (Array.isArray(source) ? source.slice() : { ...source }) as Fields;
  const [left, right] = [partial ? {} : copy(actual), copy(expected)];
  for (const key of ownKeys(expected)) {
    if (!(partial ? key in actual : Object.hasOwn(actual, key))) continue;
    const [actualField, expectedField] = align(actual[key], expected[key], comparison, budget);
    Object.defineProperty(left, key, { value: actualField, enumerable: true });
    Object.defineProperty(right, key, { value: expectedField, enumerable: true });
  }
  return [left, right];
}

function aroundDifference(
  actual: unknown,
  expected: unknown,
  comparison: Comparison,
): Explanation & { where?: string } {
  if (typeof actual === 'string' && typeof expected === 'string') {
    const index = countWhile(actual.length, (at) => actual[at] === expected[at]);
    const start = Math.max(0, index - CONTEXT.characters);
    const cut = (text: string): string => text.slice(start, index + CONTEXT.characters);
    return { where: `they first differ at index ${index}, shown from ${start}`, ...sides(cut(actual), cut(expected)) };
  }
  if (Array.isArray(actual) && Array.isArray(expected)) {
    const shared = Math.min(actual.length, expected.length);
    const index = countWhile(shared, (at) => equals(actual[at], expected[at], comparison));
    const start = Math.max(0, index - CONTEXT.items);
    const cut = (items: unknown[]): unknown[] => items.slice(start, index + CONTEXT.items);
    return { where: `they first differ at index ${index}, shown from ${start}`, ...sides(cut(actual), cut(expected)) };
  }
  if (isObject(actual) && isObject(expected) && kindOf(actual) === 'binary' && tagOf(actual) === tagOf(expected)) {
    const [left, right] = [elementsOf(actual), elementsOf(expected)];
    const index = firstDifferingIndex(left, right, comparison === 'strict');
    const start = Math.max(0, index - (index % 16) - CONTEXT.bytes);
    const cut = (elements: Uint8Array): Uint8Array => elements.subarray(start, start + 2 * CONTEXT.bytes + 16);
    return { where: `shown from offset ${start}`, ...sides(cut(left), cut(right)) };
  }
  if (actual instanceof Set && expected instanceof Set) {
    const only = (one: Set<unknown>, other: Set<unknown>): unknown => new Set([...one].filter((m) => !other.has(m)));
    return { where: 'shared members are not shown', ...sides(only(actual, expected), only(expected, actual)) };
  }
  if (actual instanceof Map && expected instanceof Map) {
    type Entries = Map<unknown, unknown>;
    const only = (one: Entries, other: Entries): unknown => new Map([...one].filter(([key]) => !other.has(key)));
    return { where: 'shared keys are not shown', ...sides(only(actual, expected), only(expected, actual)) };
  }
  return sides(actual, expected);
}

function countWhile(limit: number, holds: (index: number) => boolean): number {
  let index = 0;
  while (index < limit && holds(index)) index++;
  return index;
}

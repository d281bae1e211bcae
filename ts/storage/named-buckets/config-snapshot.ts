/** Below this depth values count by identity, which also ends a cycle. */
const MAX_DEPTH = 8;

/**
 * A config as it is now, flattened, for `sameSnapshot`. Plain objects and arrays count by content. All else counts by
 * identity: two clients or functions that look alike may hold different keys.
 */
export function snapshotOf(value: unknown, depth = 0): unknown[] {
  const isPlain =
    Array.isArray(value) ||
    (typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype);
  if (!isPlain || depth === MAX_DEPTH) return ['value', value];
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return [entries.length, ...entries.flatMap(([name, each]) => [name, ...snapshotOf(each, depth + 1)])];
}

export function sameSnapshot(a: unknown[], b: unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}

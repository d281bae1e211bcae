import { tagOf } from '../values/index.js';
import { type Matcher, withDetail } from './matcher.js';
import { requireDate, requireNumber, requireRealNumber } from './require.js';

export const numberMatchers = {
  toBeGreaterThan: (received, bound) => ordinal(received) > ordinal(bound),
  toBeGreaterThanOrEqual: (received, bound) => ordinal(received) >= ordinal(bound),
  toBeLessThan: (received, bound) => ordinal(received) < ordinal(bound),
  toBeLessThanOrEqual: (received, bound) => ordinal(received) <= ordinal(bound),
  toBeWithinRange: (received, min, max) => {
    const [value, low, high] = [ordinal(received), ordinal(min), ordinal(max)];
    return low <= value && value <= high;
  },
  toBeCloseTo: (received, expected, digits = 2) => {
    const [value, target, places] = [received, expected, digits].map(requireRealNumber);
    const pass = isClose(value, target, places);
    return withDetail(pass, () => `they are ${Math.abs(value - target)} apart, and the limit is ${tolerance(places)}`);
  },
  toBeNaN: (received) => Number.isNaN(requireNumber(received)),
  toBeFinite: (received) => Number.isFinite(requireNumber(received)),
  toBeBeforeDate: (received, date) => requireDate(received) < requireDate(date),
  toBeAfterDate: (received, date) => requireDate(received) > requireDate(date),
} satisfies Record<string, Matcher>;

export function isClose(value: number, target: number, digits: number): boolean {
  return value === target || Math.abs(value - target) < tolerance(digits);
}

function tolerance(digits: number): number {
  return 10 ** -digits / 2;
}

function ordinal(value: unknown): number | bigint {
  if (typeof value === 'bigint') return value;
  return typeof value === 'object' && tagOf(value) === 'Date' ? Number(requireDate(value)) : requireRealNumber(value);
}

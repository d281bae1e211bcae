import {
  isClose,
  Misuse,
  requireArray,
  requireFunction,
  requireObject,
  requirePattern,
  requireRealNumber,
  requireString,
} from './matchers/index.js';
import { type AsymmetricMatcher, equals, type Fields, isObject, ownKeys } from './values/index.js';

/** Checks its arguments and returns the test that they describe. */
export type Pattern = (...args: unknown[]) => (value: unknown) => boolean;

const primitiveTypes = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
  [Symbol, 'symbol'],
  [Function, 'function'],
]);

export const builtInPatterns: Record<string, Pattern> = {
  anything: () => (value) => value !== null && value !== undefined,
  any: (type) => {
    const ancestor = requireFunction(type);
    if (type === Object) return isObject;
    return (value) => primitiveTypes.get(type) === typeof value || value instanceof ancestor;
  },
  objectContaining: (sample) => {
    const fields = requireObject(sample);
    return (value) =>
      Object(value) === value &&
      ownKeys(fields).every((key) => key in (value as Fields) && equals((value as Fields)[key], fields[key]));
  },
  arrayContaining: (sample) => {
    const items = requireArray(sample);
    return (value) => Array.isArray(value) && items.every((item) => value.some((member) => equals(member, item)));
  },
  arrayOf: (sample) => (value) => Array.isArray(value) && Array.from(value).every((member) => equals(member, sample)),
  stringContaining: (sample) => {
    const part = requireString(sample);
    return (value) => typeof value === 'string' && value.includes(part);
  },
  stringMatching: (sample) => {
    const pattern = new RegExp(requirePattern(sample));
    return (value) => typeof value === 'string' && value.search(pattern) >= 0;
  },
  closeTo: (sample, digits = 2) => {
    const [target, places] = [sample, digits].map(requireRealNumber);
    return (value) => typeof value === 'number' && isClose(value, target, places);
  },
};

/** Makes `expect.name` or, when negated, `expect.not.name`. */
export function asymmetricFactory(
  name: string,
  pattern: Pattern,
  negated: boolean,
): (...args: unknown[]) => AsymmetricMatcher {
  const label = `expect.${negated ? 'not.' : ''}${name}`;
  return (...args) => {
    try {
      const test = pattern(...args);
      return { label, args, asymmetricMatch: (value: unknown) => test(value) !== negated };
    } catch (error) {
      throw error instanceof Misuse ? new TypeError(`${label} ${error.message}`) : error;
    }
  };
}

import { brief, equals, isThenable, tagOf } from '../values/index.js';
import { compare, type Matcher, Misuse, type Verdict, withDetail } from './matcher.js';
import { requireArray, requireFunction } from './require.js';

const typeNames = ['bigint', 'boolean', 'function', 'number', 'object', 'string', 'symbol', 'undefined'];

export const valueMatchers = {
  toEqual: (received, expected) => compare(received, expected, 'content'),
  toStrictEqual: (received, expected) => compare(received, expected, 'strict'),
  toBe: (received, expected) => Object.is(received, expected) || notIdentical(received, expected),
  toBeOneOf: (received, options) => {
    const candidates = options instanceof Set ? [...options] : requireArray(options);
    return candidates.some((candidate) => equals(received, candidate));
  },
  toBeTrue: (received) => received === true,
  toBeFalse: (received) => received === false,
  toBeTruthy: (received) => Boolean(received),
  toBeFalsy: (received) => !received,
  toBeNull: (received) => received === null,
  toBeUndefined: (received) => received === undefined,
  toBeNullOrUndefined: (received) => received === null || received === undefined,
  toBeDefined: (received) => received !== undefined,
  toBeTypeofString: (received) => typeof received === 'string',
  toBeTypeofNumber: (received) => typeof received === 'number',
  toBeTypeofBoolean: (received) => typeof received === 'boolean',
  toBeTypeOf: (received, name) => {
    if (!typeNames.includes(name as string)) throw new Misuse(`one of ${typeNames.join(', ')}`, name);
    const type: string = typeof received;
    return type === name;
  },
  toBeArray: (received) => Array.isArray(received),
  toBeDate: (received) => tagOf(received) === 'Date',
  toBeInstanceOf: (received, type) => received instanceof requireFunction(type),
  toSatisfy: (received, predicate, message) => satisfies(received, predicate, message),
  customAssertion: (received, predicate, message) => satisfies(received, predicate, message),
} satisfies Record<string, Matcher>;

function notIdentical(received: unknown, expected: unknown): Verdict {
  const verdict = compare(received, expected, 'strict');
  if (verdict !== true) return verdict;
  return withDetail(false, () => 'they are equal but not the same object; toEqual compares by content');
}

function satisfies(received: unknown, predicate: unknown, message: unknown): Verdict | Promise<Verdict> {
  const toVerdict = (answer: unknown): Verdict => ({
    pass: Boolean(answer),
    explain: () => {
      if (answer) return { message: `Expected ${brief(received)} not to satisfy ${brief(predicate)}` };
      const text = typeof message === 'function' ? message(received) : message;
      return { message: String(text ?? `Expected ${brief(received)} to satisfy ${brief(predicate)}`) };
    },
  });
  const answer = requireFunction(predicate)(received);
  // A promise is truthy whatever it comes to.
  return isThenable(answer) ? Promise.resolve(answer).then(toVerdict) : toVerdict(answer);
}

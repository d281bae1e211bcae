import type { Pattern } from './asymmetric-matchers.js';
import { type Failure, type Matcher, Misuse, type Verdict } from './matchers/index.js';
import type { CustomMatcher, CustomMatcherContext } from './types.js';
import { brief, equals, excerpt, isObject, isThenable, SIDE_LIMIT } from './values/index.js';

const utils: CustomMatcherContext['utils'] = {
  stringify: brief,
  printReceived: brief,
  printExpected: brief,
  matcherHint: (name, received = 'received', expected = 'expected', options = {}) =>
    `expect(${received})${options.isNot ? '.not' : ''}.${name.replace(/^\./, '')}(${expected})`,
};

const contentEquals = (actual: unknown, expected: unknown): boolean => equals(actual, expected);

/** Fits a user's matcher, in smartexpect's style or in Jest's, into the table. */
export function toMatcher(custom: CustomMatcher): Matcher {
  return function (received, ...args) {
    const context = { isNot: this.isNot, promise: this.promise, equals: contentEquals, utils };
    const result = custom.call(context, received, ...args);
    return isThenable(result) ? Promise.resolve(result).then(toVerdict) : toVerdict(result);
  };
}

/** The same matcher for use inside an expected value, where nothing can wait. */
export function toPattern(name: string, matcher: Matcher): Pattern {
  return (...args) =>
    (value) => {
      const verdict = matcher.call({ isNot: false, promise: '' }, value, ...args);
      if (verdict instanceof Promise) throw new TypeError(`${name} is asynchronous and cannot stand in for a value`);
      return typeof verdict === 'boolean' ? verdict : verdict.pass;
    };
}

function toVerdict(result: unknown): Verdict {
  if (!isObject(result) || !('pass' in result) || isThenable(result.pass)) {
    throw new Misuse('its function to return { pass, message }', result);
  }
  return {
    pass: Boolean(result.pass),
    explain: () => {
      const message: unknown = typeof result.message === 'function' ? result.message() : result.message;
      const failure: Failure = message === undefined ? {} : { message: String(message) };
      if ('expected' in result) failure.expected = excerpt(result.expected, SIDE_LIMIT);
      if ('actual' in result) failure.actual = excerpt(result.actual, SIDE_LIMIT);
      return failure;
    },
  };
}

import { AssertionError } from './assertion-error.js';
import { asymmetricFactory, builtInPatterns, type Pattern } from './asymmetric-matchers.js';
import { Chain } from './chain.js';
import { toMatcher, toPattern } from './custom-matcher.js';
import type { AsyncAssertion, CustomMatcher, Expect } from './types.js';
import { brief } from './values/index.js';

const negatedPatterns = {};

/** Starts an assertion about a value. `label` goes in front of the message if it fails. */
export const expect = Object.assign(
  (value: unknown, label?: string): unknown => new Chain({ value, isNot: false, promise: '', label }),
  { not: negatedPatterns, extend, unreachable },
) as Expect;

/** The same as `expect(promise).resolves`. */
export function expectAsync<T>(promise: PromiseLike<T> | (() => PromiseLike<T>), label?: string): AsyncAssertion<T> {
  return new Chain({ value: promise, isNot: false, promise: 'resolves', label }) as unknown as AsyncAssertion<T>;
}

function extend(matchers: Record<string, CustomMatcher>): void {
  for (const [name, custom] of Object.entries(matchers)) {
    if (typeof custom !== 'function') {
      throw new TypeError(`expect.extend needs a function for "${name}", but got ${brief(custom)}`);
    }
    const matcher = toMatcher(custom);
    Chain.define(name, matcher);
    definePattern(name, toPattern(name, matcher));
  }
}

function unreachable(message = 'Expected this line not to be reached'): never {
  const error = new AssertionError(message);
  Error.captureStackTrace?.(error, unreachable);
  throw error;
}

function definePattern(name: string, pattern: Pattern): void {
  Object.assign(expect, { [name]: asymmetricFactory(name, pattern, false) });
  Object.assign(negatedPatterns, { [name]: asymmetricFactory(name, pattern, true) });
}

for (const [name, pattern] of Object.entries(builtInPatterns)) definePattern(name, pattern);

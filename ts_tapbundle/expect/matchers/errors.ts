import { brief, equals, isAsymmetric, isObject, isThenable, kindOf, tagOf } from '../values/index.js';
import { type Matcher, type MatcherContext, Misuse, type Verdict } from './matcher.js';
import { requireFunction, requirePattern, requireString } from './require.js';
import { matchesText } from './strings.js';

type ErrorTest = (thrown: unknown) => boolean;

const toThrow: Matcher = function (received, expected) {
  return throws(this, received, errorTest(expected));
};

export const errorMatchers = {
  toThrow,
  toThrowError: toThrow,
  toThrowErrorMatching(received, pattern) {
    return throws(this, received, errorTest(requirePattern(pattern)));
  },
  toThrowErrorWithMessage(received, message) {
    requireString(message);
    return throws(this, received, (thrown) => messageOf(thrown) === message);
  },
} satisfies Record<string, Matcher>;

/** A function that returns a promise is judged by that promise, which makes the assertion asynchronous. */
function throws(context: MatcherContext, received: unknown, test: ErrorTest): Verdict | Promise<Verdict> {
  const threw = (thrown: unknown): Verdict => ({
    pass: test(thrown),
    explain: () => ({ detail: `it threw ${brief(thrown)}`, cause: thrown }),
  });
  const returned = (value: unknown): Verdict => ({
    pass: false,
    explain: () => ({ detail: `it returned ${brief(value)}` }),
  });
  if (context.promise === 'rejects') return threw(received);
  if (context.promise === 'resolves' && typeof received !== 'function') {
    return isObject(received) && kindOf(received) === 'error' ? threw(received) : returned(received);
  }
  const call = requireFunction(received);
  // Calling a class always throws, and calling a generator runs none of its body.
  if (tagOf(call).endsWith('GeneratorFunction') || /^class[\s{]/.test(Function.prototype.toString.call(call))) {
    throw new Misuse('a plain function, such as `() => new Thing()` or `() => [...generate()]`', call);
  }
  let result: unknown;
  try {
    result = call();
  } catch (thrown) {
    return threw(thrown);
  }
  return isThenable(result) ? Promise.resolve(result).then(returned, threw) : returned(result);
}

function errorTest(expected: unknown): ErrorTest {
  if (expected === undefined) return () => true;
  if (typeof expected === 'function') return (thrown) => thrown instanceof expected;
  // Every message holds the empty string, so as a part it would check nothing.
  if (expected === '') return (thrown) => messageOf(thrown) === '';
  if (typeof expected === 'string' || tagOf(expected) === 'RegExp') {
    return (thrown) => matchesText(messageOf(thrown), expected as string | RegExp);
  }
  if (isAsymmetric(expected)) return (thrown) => expected.asymmetricMatch(thrown);
  if (!isObject(expected)) throw new Misuse('a message, a RegExp, an error class or an error', expected);
  if (kindOf(expected) === 'error') {
    return (thrown) => isObject(thrown) && thrown.name === expected.name && thrown.message === expected.message;
  }
  return (thrown) => equals(thrown, expected, 'subset');
}

function messageOf(thrown: unknown): string {
  if (!isObject(thrown)) return String(thrown);
  return typeof thrown.message === 'string' ? thrown.message : brief(thrown);
}

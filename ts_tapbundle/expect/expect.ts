import { AssertionError } from './assertion-error.js';
import { asymmetricFactory, builtInPatterns, type Pattern } from './asymmetric-matchers.js';
import { Chain } from './chain.js';
import { toMatcher, toPattern } from './custom-matcher.js';
import { currentTestScope, requireTestScope } from './test-scope.js';
import type { AsyncAssertion, CustomMatcher, Expect, PollOptions } from './types.js';
import { brief } from './values/index.js';

const negatedPatterns = {};
/** What `extend` replaced, oldest first. */
const replaced: { owner: object; name: string; descriptor: PropertyDescriptor | undefined }[] = [];

/** Starts an assertion about a value. `label` goes in front of the message if it fails. */
export const expect = Object.assign(
  (value: unknown, label?: string): unknown => new Chain({ value, isNot: false, promise: '', label }),
  { not: negatedPatterns, extend, unreachable, soft, poll, assertions, hasAssertions },
) as Expect;

/** The same as `expect(promise).resolves`. */
export function expectAsync<T>(promise: PromiseLike<T> | (() => PromiseLike<T>), label?: string): AsyncAssertion<T> {
  return new Chain({ value: promise, isNot: false, promise: 'resolves', label }) as unknown as AsyncAssertion<T>;
}

/** Undoes every `expect.extend`, for a process that goes on to another test file. */
export function forgetCustomMatchers(): void {
  for (const { owner, name, descriptor } of replaced.splice(0).reverse()) {
    if (descriptor) Object.defineProperty(owner, name, descriptor);
    else Reflect.deleteProperty(owner, name);
  }
}

function soft(value: unknown, label?: string): unknown {
  return new Chain({ value, isNot: false, promise: '', label, isSoft: true });
}

function poll(value: unknown, { timeout = 1000, interval = 50 }: PollOptions = {}): unknown {
  if (typeof value !== 'function') throw new TypeError(`expect.poll needs a function, but got ${brief(value)}`);
  for (const time of [timeout, interval]) {
    if (!(time >= 0 && time < 2 ** 31)) throw new TypeError(`expect.poll needs milliseconds, but got ${brief(time)}`);
  }
  return new Chain({ value, isNot: false, promise: '', poll: { timeout, interval } });
}

function assertions(count: number): void {
  if (!Number.isInteger(count) || count < 0) {
    throw new TypeError(`expect.assertions needs a whole number, 0 or more, but got ${brief(count)}`);
  }
  demandCount(assertions, count === 1 ? '1 assertion' : `${count} assertions`, (made) => made === count);
}

function hasAssertions(): void {
  demandCount(hasAssertions, 'at least one assertion', (made) => made > 0);
}

function demandCount(member: (count: number) => void, wanted: string, holds: (made: number) => boolean): void {
  const scope = requireTestScope(`expect.${member.name}`);
  const site: { stack?: string } = {};
  Error.captureStackTrace?.(site, member);
  scope.checkAssertionCount = () => {
    if (holds(scope.assertionCount)) return undefined;
    const error = new AssertionError(`Expected ${wanted}, but the test made ${scope.assertionCount}`);
    error.stack = site.stack?.replace(/^.*/, `${error.name}: ${error.message}`) ?? error.stack;
    return error;
  };
}

function extend(matchers: Record<string, CustomMatcher>): void {
  // Lets tap notice a new file now, and not after this call, when it would forget these matchers too.
  currentTestScope();
  for (const [name, custom] of Object.entries(matchers)) {
    if (typeof custom !== 'function') {
      throw new TypeError(`expect.extend needs a function for "${name}", but got ${brief(custom)}`);
    }
    const matcher = toMatcher(custom);
    for (const owner of [Chain.prototype, expect, negatedPatterns]) {
      replaced.push({ owner, name, descriptor: Object.getOwnPropertyDescriptor(owner, name) });
    }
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

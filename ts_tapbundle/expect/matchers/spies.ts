import { brief, equals, type Fields } from '../values/index.js';
import { compare, type Matcher, Misuse, type Verdict, withDetail } from './matcher.js';

interface History {
  calls: unknown[][];
  results: { type: string; value: unknown }[];
}

/** One aspect of each call, in order: its arguments, or its result. */
interface Aspect {
  of(history: History): unknown[];
  expected(args: unknown[]): unknown;
}

const MAX_LISTED_CALLS = 10;

const ARGUMENTS: Aspect = { of: ({ calls }) => calls, expected: (args) => args };
const RESULT: Aspect = { of: ({ results }) => results, expected: ([value]) => ({ type: 'return', value }) };

export const spyMatchers = {
  toHaveBeenCalled: (spy, ...args) => ofCount(spy, 'toHaveBeenCalledWith', args, ({ calls }) => calls.length > 0),
  toHaveBeenCalledOnce: (spy, ...args) => ofCount(spy, 'toHaveBeenCalledWith', args, ({ calls }) => calls.length === 1),
  toHaveBeenCalledTimes: (spy, count) => withCalls(spy, historyOf(spy).calls.length === requireWhole(count, 0)),
  toHaveBeenCalledWith: (spy, ...args) => someCall(spy, ARGUMENTS, args),
  toHaveBeenCalledExactlyOnceWith: (spy, ...args) =>
    historyOf(spy).calls.length === 1 ? oneCall(spy, ARGUMENTS, 0, args) : withCalls(spy, false),
  toHaveBeenLastCalledWith: (spy, ...args) => oneCall(spy, ARGUMENTS, -1, args),
  toHaveBeenNthCalledWith: (spy, nth, ...args) => oneCall(spy, ARGUMENTS, requireWhole(nth, 1) - 1, args),
  toHaveReturned: (spy, ...args) => ofCount(spy, 'toHaveReturnedWith', args, (history) => returns(history) > 0),
  toHaveReturnedTimes: (spy, count) => withCalls(spy, returns(historyOf(spy)) === requireWhole(count, 0)),
  toHaveReturnedWith: (spy, ...args) => someCall(spy, RESULT, args),
  toHaveLastReturnedWith: (spy, ...args) => oneCall(spy, RESULT, -1, args),
  toHaveNthReturnedWith: (spy, nth, ...args) => oneCall(spy, RESULT, requireWhole(nth, 1) - 1, args),
} satisfies Record<string, Matcher>;

/** Goes by shape, so the spies of Jest and vitest are understood too. */
function historyOf(spy: unknown): History {
  const history = typeof spy === 'function' ? ((spy as unknown as Fields).mock as Partial<History>) : undefined;
  if (Array.isArray(history?.calls) && Array.isArray(history.results)) return history as History;
  throw new Misuse('a spy from fn() or spyOn()', spy);
}

function requireWhole(value: unknown, least: number): number {
  if (Number.isInteger(value) && (value as number) >= least) return value as number;
  throw new Misuse(`a whole number, ${least} or more`, value);
}

function returns({ results }: History): number {
  return results.filter(({ type }) => type === 'return').length;
}

/** Arguments here would look checked and not be. */
function ofCount(spy: unknown, instead: string, args: unknown[], holds: (history: History) => boolean): Verdict {
  if (args.length > 0) throw new Misuse(`no arguments (${instead} takes them)`, args[0]);
  return withCalls(spy, holds(historyOf(spy)));
}

function someCall(spy: unknown, aspect: Aspect, args: unknown[]): Verdict {
  const seen = aspect.of(historyOf(spy));
  if (seen.length === 1) return oneCall(spy, aspect, 0, args);
  const expected = aspect.expected(args);
  const isFound = seen.some((actual) => equals(actual, expected));
  return withCalls(spy, isFound);
}

function oneCall(spy: unknown, aspect: Aspect, index: number, args: unknown[]): Verdict {
  const actual = aspect.of(historyOf(spy)).at(index);
  const verdict = actual !== undefined && compare(actual, aspect.expected(args), 'content');
  return typeof verdict === 'boolean' ? withCalls(spy, verdict) : verdict;
}

function withCalls(spy: unknown, pass: boolean): Verdict {
  return withDetail(pass, () => {
    const { calls, results } = historyOf(spy);
    if (calls.length === 0) return 'it was never called';
    const lines = calls.slice(0, MAX_LISTED_CALLS).map((args, index) => {
      const { type, value } = results[index];
      return `  ${index + 1}. (${args.map(brief).join(', ')}) ${type === 'throw' ? 'threw' : 'gave'} ${brief(value)}`;
    });
    if (calls.length > MAX_LISTED_CALLS) lines.push('  …');
    return [`it was called ${calls.length === 1 ? 'once' : `${calls.length} times`}:`, ...lines].join('\n');
  });
}

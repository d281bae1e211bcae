import type { AsymmetricMatcher } from './values/index.js';

type Class = abstract new (...args: never[]) => unknown;
type Ordinal = number | bigint | Date;
type TypeName = 'bigint' | 'boolean' | 'function' | 'number' | 'object' | 'string' | 'symbol' | 'undefined';

/** Declared as a method so that the callback may annotate its parameter with a narrower type. */
type Callback<T, Result> = { call(value: T): Result }['call'];

interface Predicates<T, R> {
  toSatisfy(predicate: Callback<T, unknown>, message?: string): R;
  customAssertion(predicate: Callback<T, unknown>, message?: string | Callback<T, string>): R;
}

/**
 * Every matcher. `R` is what a matcher returns: the assertion, or a promise when it has to wait.
 * Add your own to it with `declare module 'tstest-kit/tapbundle' { interface Matchers<R> { toBeOdd(): R } }`.
 */
export interface Matchers<R> {
  /** Equal by content. Classes, properties that are undefined and the sign of zero make no difference. */
  toEqual(expected: unknown): R;
  /** Equal by content, and alike in classes, undefined properties, holes in arrays and the sign of zero. */
  toStrictEqual(expected: unknown): R;
  /** The same value, as `Object.is` sees it. */
  toBe(expected: unknown): R;
  /** Equal by content to one of the options. */
  toBeOneOf(options: readonly unknown[] | ReadonlySet<unknown>): R;
  toBeTrue(): R;
  toBeFalse(): R;
  toBeTruthy(): R;
  toBeFalsy(): R;
  toBeNull(): R;
  toBeUndefined(): R;
  toBeNullOrUndefined(): R;
  toBeDefined(): R;
  toBeTypeofString(): R;
  toBeTypeofNumber(): R;
  toBeTypeofBoolean(): R;
  toBeTypeOf(type: TypeName): R;
  toBeArray(): R;
  toBeDate(): R;
  toBeInstanceOf(type: Class | { prototype: unknown }): R;

  toStartWith(prefix: string): R;
  toEndWith(suffix: string): R;
  /** Matches the pattern; a string matches as a substring. */
  toMatch(pattern: string | RegExp): R;

  toBeGreaterThan(bound: Ordinal): R;
  toBeGreaterThanOrEqual(bound: Ordinal): R;
  toBeLessThan(bound: Ordinal): R;
  toBeLessThanOrEqual(bound: Ordinal): R;
  /** Both ends are included. */
  toBeWithinRange(min: Ordinal, max: Ordinal): R;
  /** Less than half a unit of the given decimal place apart; the default is 2. */
  toBeCloseTo(expected: number, digits?: number): R;
  toBeNaN(): R;
  toBeFinite(): R;
  toBeBeforeDate(date: Date): R;
  toBeAfterDate(date: Date): R;

  /** Has the substring, or holds that very item. */
  toContain(item: unknown): R;
  /** The same as `toContain`. */
  toInclude(item: unknown): R;
  /** The opposite of `toContain`. */
  toExclude(item: unknown): R;
  /** Holds an item that is equal by content. */
  toContainEqual(item: unknown): R;
  /** Holds an equal item for each of these, in any order. */
  toContainAll(items: readonly unknown[]): R;
  toHaveLength(length: number): R;
  toHaveLengthGreaterThan(bound: number): R;
  toHaveLengthLessThan(bound: number): R;
  toBeEmpty(): R;
  toBeEmptyArray(): R;

  /** Has at least these properties, at any depth. Arrays must match item for item. */
  toMatchObject(expected: object): R;
  /** `path` is a key, a list of keys, or text such as `a.b[0]`. With `value`, it must also be equal by content. */
  toHaveProperty(path: PropertyKey | readonly PropertyKey[], value?: unknown): R;
  toHaveDeepProperty(path: PropertyKey | readonly PropertyKey[], value?: unknown): R;
  toHaveOwnProperty(key: PropertyKey, value?: unknown): R;
  /** Has at least these keys, own or inherited. */
  toHaveKeys(keys: readonly PropertyKey[]): R;
  toHaveOwnKeys(keys: readonly PropertyKey[]): R;

  /** Throws. `expected` is a part of the message, a pattern for it, a class, an error with that message, or fields. */
  toThrow(expected?: string | object): R;
  toThrowError(expected?: string | object): R;
  toThrowErrorMatching(pattern: string | RegExp): R;
  /** Throws an error with exactly this message. */
  toThrowErrorWithMessage(message: string): R;

  toHaveBeenCalled(): R;
  toHaveBeenCalledOnce(): R;
  toHaveBeenCalledTimes(count: number): R;
  /** Some call had arguments that are equal by content. */
  toHaveBeenCalledWith(...args: unknown[]): R;
  toHaveBeenCalledExactlyOnceWith(...args: unknown[]): R;
  toHaveBeenLastCalledWith(...args: unknown[]): R;
  /** Calls count from 1. */
  toHaveBeenNthCalledWith(nth: number, ...args: unknown[]): R;
  /** Some call ended without throwing. */
  toHaveReturned(): R;
  toHaveReturnedTimes(count: number): R;
  toHaveReturnedWith(value: unknown): R;
  toHaveLastReturnedWith(value: unknown): R;
  toHaveNthReturnedWith(nth: number, value: unknown): R;

  /** Equal to the stored snapshot. The first passing run stores it. */
  toMatchSnapshot(name?: string): R;
}

type Namespace = 'string' | 'array' | 'object' | 'number' | 'function' | 'date' | 'type' | 'boolean';

/** `Part` is the assertion about a part of the value, whose type is not followed. */
interface Modifiers<T, Self, Part> extends Readonly<Record<Namespace, Self>> {
  readonly not: Self;
  /** Judges what the promise resolves to, and fails if it rejects. */
  readonly resolves: AsyncAssertion<Settled<T>>;
  /** Judges what the promise rejects with, and fails if it resolves. */
  readonly rejects: AsyncAssertion;
  /** Fails an asynchronous assertion that takes longer than this. */
  withTimeout(milliseconds: number): Self;
  timeout(milliseconds: number): Self;
  /** Judges a property of the value instead. */
  property(key: PropertyKey): Part;
  arrayItem(index: number): Part;
  /** Replaces the message of a failure. */
  setFailMessage(message: string): Self;
  /** Has no effect: a passing assertion prints nothing. */
  setSuccessMessage(message: string): Self;
  /** Prints the value. */
  log(): Self;
}

export interface Assertion<T = unknown>
  extends Matchers<Assertion<T>>,
    Predicates<T, Assertion<T>>,
    Modifiers<T, Assertion<T>, Assertion> {}

export interface AsyncAssertion<T = unknown>
  extends Matchers<Promise<void>>,
    Predicates<T, Promise<void>>,
    Modifiers<T, AsyncAssertion<T>, AsyncAssertion> {}

/** Stand-ins for a part of an expected value. */
interface AsymmetricMatchers {
  /** Anything but null and undefined. */
  anything(): AsymmetricMatcher;
  /** An instance of the class, or a primitive of that type. */
  any(type: Class | { prototype: unknown }): AsymmetricMatcher;
  objectContaining(fields: object): AsymmetricMatcher;
  arrayContaining(items: readonly unknown[]): AsymmetricMatcher;
  arrayOf(item: unknown): AsymmetricMatcher;
  stringContaining(part: string): AsymmetricMatcher;
  stringMatching(pattern: string | RegExp): AsymmetricMatcher;
  closeTo(value: number, digits?: number): AsymmetricMatcher;
}

export interface CustomMatcherContext {
  isNot: boolean;
  promise: '' | 'resolves' | 'rejects';
  equals(actual: unknown, expected: unknown): boolean;
  utils: {
    stringify(value: unknown): string;
    printReceived(value: unknown): string;
    printExpected(value: unknown): string;
    matcherHint(name: string, received?: string, expected?: string, options?: { isNot?: boolean }): string;
  };
}

interface CustomMatcherResult {
  /** Whether the matcher holds, leaving `.not` aside. */
  pass: boolean;
  message?: string | (() => string);
  /** Give both to get a diff. */
  expected?: unknown;
  actual?: unknown;
}

export type CustomMatcher = {
  call(
    this: CustomMatcherContext,
    received: unknown,
    ...args: unknown[]
  ): CustomMatcherResult | Promise<CustomMatcherResult>;
}['call'];

type Awaitable = PromiseLike<unknown> | (() => PromiseLike<unknown>);

/** The first branch keeps untyped values, and functions that only throw, from looking like promises; the second, spies. */
type AssertionFor<T> = [T] extends [() => never]
  ? Assertion<T>
  : [T] extends [{ mock: object }]
    ? Assertion<T>
    : [T] extends [Awaitable]
      ? AsyncAssertion<Settled<T>>
      : Assertion<T>;

type Settled<T> = T extends () => PromiseLike<infer Result> ? Result : Awaited<T>;

export interface PollOptions {
  /** Milliseconds until it gives up. The default is 1000. */
  timeout?: number;
  /** Milliseconds between tries. The default is 50. */
  interval?: number;
}

export interface Expect extends AsymmetricMatchers {
  <T>(value: T, label?: string): AssertionFor<T>;
  readonly not: AsymmetricMatchers;
  /** Adds matchers to every assertion. Each also becomes `expect.name(…)`, for use inside an expected value. */
  extend(matchers: Record<string, CustomMatcher>): void;
  /** As `expect`, but the test goes on after a failure, and fails at its end. */
  soft<T>(value: T, label?: string): AssertionFor<T>;
  /** Calls the function until the matcher holds for its result. It waits in real time. */
  poll<T>(read: () => T, options?: PollOptions): AsyncAssertion<Awaited<T>>;
  /** Fails the test unless exactly this many assertions have been made when its function ends. */
  assertions(count: number): void;
  /** Fails the test if no assertion has been made when its function ends. */
  hasAssertions(): void;
  /** Fails at once. */
  unreachable(message?: string): never;
}

import type { AssertionError } from './assertion-error.js';

/** What `expect` needs from the test that calls it. */
export interface TestScope {
  assertionCount: number;
  /** Runs when the test function has ended well. The test fails with what it returns. */
  checkAssertionCount: (() => AssertionError | undefined) | undefined;
  readonly hasEnded: boolean;
  /** Fails the test and lets it go on. */
  failSoftly(error: AssertionError): void;
  /** Returns how the value departs from its snapshot, if it does. */
  compareSnapshot(value: unknown, name: string | undefined): AssertionError | undefined;
}

let find: () => TestScope | undefined = () => undefined;

export function findTestScopeWith(finder: () => TestScope | undefined): void {
  find = finder;
}

export function currentTestScope(): TestScope | undefined {
  return find();
}

export function requireTestScope(member: string): TestScope {
  const scope = find();
  if (scope && !scope.hasEnded) return scope;
  throw new Error(`${member} works only while a test runs and, in a browser, not among parallel tests.`);
}

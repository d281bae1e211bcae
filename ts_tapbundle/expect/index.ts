export { AssertionError } from './assertion-error.js';
export { observeAsyncAssertions } from './async-assertions.js';
export { expect, expectAsync } from './expect.js';
export type {
  Assertion,
  AsyncAssertion,
  CustomMatcher,
  Expect,
  Matchers,
} from './types.js';
export { format } from './values/index.js';

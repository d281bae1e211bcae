export { AssertionError } from './assertion-error.js';
export { observeAsyncAssertions } from './async-assertions.js';
export { expect, expectAsync, forgetCustomMatchers } from './expect.js';
export { findTestScopeWith, type TestScope } from './test-scope.js';
export type {
  Assertion,
  AsyncAssertion,
  CustomMatcher,
  Expect,
  Matchers,
} from './types.js';
export { format } from './values/index.js';

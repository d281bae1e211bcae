export {
  type Assertion,
  type AsyncAssertion,
  type CustomMatcher,
  type Expect,
  expect,
  expectAsync,
  type Matchers,
} from './expect/index.js';
export {
  type Deferred,
  type FakeClock,
  type FakeTimersOptions,
  fn,
  type HookFunction,
  type Mock,
  type StartOptions,
  spyOn,
  type Tap,
  type TapChain,
  type TapSettings,
  type TapTest,
  TapTools,
  type TestFunction,
  type TestStatus,
  tap,
} from './tap/index.js';
export { webhelpers } from './web/index.js';

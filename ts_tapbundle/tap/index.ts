import { currentSession } from './current-session.js';
import { Tap } from './tap.js';

export const tap: Tap = new Tap(currentSession);

export type { BenchOptions } from './bench/index.js';
export { onScopeEnd } from './current-session.js';
export type { Deferred } from './deferred.js';
export type { FakeClock, FakeTimersOptions } from './fake-timers.js';
export type { TapSettings } from './settings.js';
export { fn, type Mock, spyOn } from './spies/index.js';
export type { HookFunction, StartOptions, Tap } from './tap.js';
export type { TapChain } from './tap-chain.js';
export type { TapTest, TestFunction, TestStatus } from './tap-test.js';
export { TapTools } from './tap-tools.js';
export type { MetricOptions } from './to-metric.js';

import type { Benchmark } from './bench/index.js';
import type { TapTest, TestFunction } from './tap-test.js';
import type { TapTools } from './tap-tools.js';

export type Priority = 'high' | 'medium' | 'low';

/** What the chainable modifiers set. A describe block hands its own down to everything inside it. */
export interface Modifiers {
  skip?: boolean;
  todo?: boolean;
  only?: boolean;
  parallel?: boolean;
  timeout?: number;
  retries?: number;
  tags?: string[];
  priority?: Priority;
}

export interface Hook {
  /** Names the hook in a failure. */
  label: string;
  run(tools: TapTools, test: { name: string; passed: boolean }): unknown;
}

export type HookKind = 'preTask' | 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll' | 'postTask';

/** A describe block, or the file itself. */
export interface Suite {
  parent?: Suite;
  titles: string[];
  modifiers: Modifiers;
  hooks: Record<HookKind, Hook[]>;
  children: (Suite | TestCase)[];
}

export interface TestCase {
  suite: Suite;
  /** The titles of the enclosing describe blocks and of the test. */
  name: string;
  modifiers: Modifiers;
  run: TestFunction<unknown> | undefined;
  /** Makes it a benchmark, which is measured instead of being run once. */
  benchmark?: Benchmark;
  handle: TapTest<unknown>;
  /** From 1. Given at the start, when every test is known. */
  number: number;
  /** Counts tests of the same name, from 1, so that their snapshots stay apart. */
  occurrence: number;
}

export function createSuite(parent?: Suite, title?: string, modifiers: Modifiers = {}): Suite {
  return {
    parent,
    titles: parent && title !== undefined ? [...parent.titles, title] : [],
    modifiers: mergeModifiers(parent?.modifiers ?? {}, modifiers),
    hooks: { preTask: [], beforeAll: [], beforeEach: [], afterEach: [], afterAll: [], postTask: [] },
    children: [],
  };
}

/** Tags add up; of anything else the later value holds. */
export function mergeModifiers(earlier: Modifiers, later: Modifiers): Modifiers {
  const merged = { ...earlier, ...later };
  if (earlier.tags && later.tags) merged.tags = [...new Set([...earlier.tags, ...later.tags])];
  return merged;
}

export function isSuite(child: Suite | TestCase): child is Suite {
  return 'children' in child;
}

/** Every test in the suite, at any depth, in the order written. */
export function testsOf(suite: Suite): TestCase[] {
  return suite.children.flatMap((child) => (isSuite(child) ? testsOf(child) : [child]));
}

/** The hooks around each test of the suite: outer blocks first on the way in, last on the way out. */
export function eachHooks(suite: Suite | undefined, kind: 'beforeEach' | 'afterEach'): Hook[] {
  if (!suite) return [];
  const outer = eachHooks(suite.parent, kind);
  return kind === 'beforeEach' ? [...outer, ...suite.hooks[kind]] : [...suite.hooks[kind], ...outer];
}

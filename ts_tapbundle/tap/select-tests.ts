import type { Directive, HostOptions } from '../../ts_tapbundle_protocol/index.js';
import type { TestCase } from './suite.js';

/** Finds the tests that are not to run, each with the directive to report. Throws on a malformed `grep`. */
export function selectTests(tests: TestCase[], { tags = [], grep }: HostOptions): Map<TestCase, Directive> {
  const pattern = grep === undefined ? undefined : new RegExp(grep);
  const hasOnly = tests.some((test) => test.modifiers.only);
  const whyNot = ({ name, modifiers }: TestCase): Directive | undefined => {
    if (modifiers.skip) return { type: 'skip' };
    if (tags.length > 0 && !tags.some((tag) => modifiers.tags?.includes(tag))) {
      return { type: 'skip', reason: `not tagged ${tags.join(' or ')}` };
    }
    if (pattern && !pattern.test(name)) return { type: 'skip', reason: `does not match /${grep}/` };
    if (hasOnly && !modifiers.only) return { type: 'skip', reason: 'another test is marked only' };
    return modifiers.todo ? { type: 'todo' } : undefined;
  };
  const leftOut = new Map<TestCase, Directive>();
  for (const test of tests) {
    const directive = whyNot(test);
    if (directive) leftOut.set(test, directive);
  }
  return leftOut;
}

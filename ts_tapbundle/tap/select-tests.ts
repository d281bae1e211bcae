import type { HostOptions } from '../../ts_tapbundle_protocol/index.js';
import type { Obstacle } from './run-test.js';
import type { TestCase } from './suite.js';

const filtered = (reason: string): Obstacle => ({ directive: { type: 'skip', reason }, filtered: true });

/** Finds the tests that are not to run, each with the reason to report. Throws on a malformed `grep`. */
export function selectTests(tests: TestCase[], { tags = [], grep, paced }: HostOptions): Map<TestCase, Obstacle> {
  const pattern = grep === undefined ? undefined : new RegExp(grep);
  const hasOnly = tests.some((test) => test.modifiers.only);
  const chosen = paced && new Set(paced.tests.map(({ name, occurrence }) => `${occurrence} ${name}`));
  const whyNot = ({ name, occurrence, modifiers }: TestCase): Obstacle | undefined => {
    if (modifiers.skip) return { directive: { type: 'skip' } };
    if (chosen && !chosen.has(`${occurrence} ${name}`)) return filtered('not needed for measuring');
    if (tags.length > 0 && !tags.some((tag) => modifiers.tags?.includes(tag))) {
      return filtered(`not tagged ${tags.join(' or ')}`);
    }
    if (pattern && !pattern.test(name)) return filtered(`does not match /${grep}/`);
    if (hasOnly && !modifiers.only) return filtered('another test is marked only');
    return modifiers.todo ? { directive: { type: 'todo' } } : undefined;
  };
  const leftOut = new Map<TestCase, Obstacle>();
  for (const test of tests) {
    const obstacle = whyNot(test);
    if (obstacle) leftOut.set(test, obstacle);
  }
  return leftOut;
}

import { brief, type Comparison, type Explanation, explainDifference, firstDifference } from '../values/index.js';

export interface MatcherContext {
  readonly isNot: boolean;
  /** Set when the received value came out of a promise. */
  readonly promise: '' | 'resolves' | 'rejects';
  /** Set when the matcher is tried again and again. */
  readonly poll?: object;
}

export interface Failure extends Explanation {
  /** Replaces the sentence that is otherwise made from the matcher's name. */
  message?: string;
  cause?: unknown;
}

/** Whether the matcher holds, before `.not` is applied. `explain` runs only if the assertion fails. */
export type Verdict = boolean | { pass: boolean; explain(): Failure };

/** A matcher's name is also its message: `toBeAfterDate` fails with "Expected … to be after date …". */
export type Matcher = (this: MatcherContext, received: unknown, ...args: unknown[]) => Verdict | Promise<Verdict>;

/** Thrown by a matcher whose question makes no sense for these values. It fails the assertion under `.not` too. */
export class Misuse extends Error {
  constructor(needs: string, value: unknown) {
    super(`needs ${needs}, but got ${brief(value)}`);
  }
}

export function compare(actual: unknown, expected: unknown, comparison: Comparison): Verdict {
  const difference = firstDifference(actual, expected, comparison);
  return !difference || { pass: false, explain: () => explainDifference(difference, comparison) };
}

export function withDetail(pass: boolean, detail: () => string): Verdict {
  return { pass, explain: () => ({ detail: detail() }) };
}

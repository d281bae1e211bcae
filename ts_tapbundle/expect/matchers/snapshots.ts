import { requireTestScope } from '../test-scope.js';
import { type Matcher, Misuse } from './matcher.js';

export const snapshotMatchers = {
  toMatchSnapshot(received, name) {
    if (this.isNot || this.poll) throw new TypeError('toMatchSnapshot cannot be used with .not or expect.poll.');
    if (name !== undefined && typeof name !== 'string') throw new Misuse('a name or no argument', name);
    const mismatch = requireTestScope('toMatchSnapshot').compareSnapshot(received, name);
    if (!mismatch) return true;
    const { message, expected, actual } = mismatch;
    return { pass: false, explain: () => ({ message, expected, actual }) };
  },
} satisfies Record<string, Matcher>;

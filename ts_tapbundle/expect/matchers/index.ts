import { collectionMatchers } from './collections.js';
import { errorMatchers } from './errors.js';
import type { Matcher } from './matcher.js';
import { numberMatchers } from './numbers.js';
import { objectMatchers } from './objects.js';
import { snapshotMatchers } from './snapshots.js';
import { spyMatchers } from './spies.js';
import { stringMatchers } from './strings.js';
import { valueMatchers } from './values.js';

export { type Failure, type Matcher, Misuse, type Verdict } from './matcher.js';
export { isClose } from './numbers.js';
export * from './require.js';

export const builtInMatchers = {
  ...valueMatchers,
  ...stringMatchers,
  ...numberMatchers,
  ...collectionMatchers,
  ...objectMatchers,
  ...errorMatchers,
  ...spyMatchers,
  ...snapshotMatchers,
} satisfies Record<string, Matcher>;

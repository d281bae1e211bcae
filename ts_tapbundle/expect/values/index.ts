export { type Explanation, explainDifference, SIDE_LIMIT } from './explain-difference.js';
export { type Comparison, equals, firstDifference } from './first-difference.js';
export { brief, excerpt, format } from './format.js';
export { formatPath } from './format-path.js';
export {
  type AsymmetricMatcher,
  type Fields,
  isAsymmetric,
  isObject,
  isThenable,
  kindOf,
  ownKeys,
  tagOf,
} from './kind-of.js';

export { UPLOAD_HEADERS } from './condition-keys.js';
export { malformedPolicy } from './malformed-policy.js';
export { parsePolicy } from './parse-policy.js';
export { policyOf } from './policy-of.js';
export type { Question } from './question.js';

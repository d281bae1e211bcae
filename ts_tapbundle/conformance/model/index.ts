export { checkAgainstModel, SHRINKING_CALLS } from './check-against-model.js';
export type { Recipe } from './random-steps.js';

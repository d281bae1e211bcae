export { type Change, DependencyIndex, isSourceFile } from './dependency-index.js';
export { renumber } from './renumber.js';
export { selectChanged } from './select-changed.js';

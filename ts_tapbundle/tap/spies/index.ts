export { fn } from './create-spy.js';
export { placeSpy, spyOn } from './spy-on.js';
export type { Mock, SpyOn } from './types.js';

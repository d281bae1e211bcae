export { LiveTap } from './live-tap.js';
export { PrintedTap } from './printed-tap.js';
export type { TapListener } from './tap-reader.js';

export { LiveTap } from './live-tap.js';
export { PrintedTap } from './printed-tap.js';
export type { TapListener, TapReader } from './tap-reader.js';

export { runSync } from './run-sync.js';
export type { SyncOptions } from './sync-options.js';

export { midmean } from './averages.js';
export { compareRecords } from './compare-records.js';
export type { Comparison } from './comparison.js';
export type { Estimate, Estimates } from './estimate.js';
export { estimatePaired } from './estimate-paired.js';
export { type Entry, listEntries } from './list-entries.js';
export { machineDifferences } from './machine-differences.js';

export { compareRecords } from './compare-records.js';
export type { ComparedEntry, CompareOptions, Comparison, EntryName, Verdict } from './comparison.js';

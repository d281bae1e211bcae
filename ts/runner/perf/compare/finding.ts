import type { ComparedEntry, EntryName } from './comparison.js';

/** What comparing one entry's two sides shows. Whether it fails the gate is decided from this. */
export type Finding = Omit<ComparedEntry, keyof EntryName | 'regression'> & { note?: string };

import type { RunRecord } from '../record/run-record.js';
import type { EntryName } from './comparison.js';
import { type Entry, listEntries } from './list-entries.js';

export interface Matches {
  both: [base: Entry, next: Entry][];
  added: EntryName[];
  removed: EntryName[];
}

const ABSENCES = { skipped: 'skipped', todo: 'marked todo', failed: 'failed', passed: undefined };

/** Finds each entry in both records, in the order of the new one. An entry of a test that did not run counts as absent. */
export function matchEntries(base: RunRecord, next: RunRecord): Matches {
  const [before, after] = [listEntries(base), listEntries(next)];
  const both: Matches['both'] = [];
  for (const [key, entry] of after) {
    const other = counterpart(key, entry, before);
    if (other) both.push([other, entry]);
  }
  return { both, added: onlyIn(after, before, 'base'), removed: onlyIn(before, after, 'new') };
}

function hasRun({ test }: Entry): boolean {
  return test.status === 'passed' || test.status === 'failed';
}

function counterpart(key: string, entry: Entry, others: Map<string, Entry>): Entry | undefined {
  const other = others.get(key);
  if (!other || !hasRun(entry) || !hasRun(other)) return undefined;
  return (entry.name.kind === 'benchmark') === (other.name.kind === 'benchmark') ? other : undefined;
}

function onlyIn(entries: Map<string, Entry>, others: Map<string, Entry>, otherRun: string): EntryName[] {
  return [...entries].flatMap(([key, entry]) => {
    if (!hasRun(entry) || counterpart(key, entry, others)) return [];
    const other = others.get(entry.testKey);
    // A benchmark that failed has no measurements, so it looks like an ordinary test.
    const isFailedBenchmark =
      key === entry.testKey && entry.test.status === 'failed' && other?.name.kind === 'benchmark';
    if (isFailedBenchmark && entry.name.kind === 'timing') return [];
    const absence = other && ABSENCES[other.test.status];
    return [absence ? { ...entry.name, note: `${absence} in the ${otherRun} run` } : entry.name];
  });
}

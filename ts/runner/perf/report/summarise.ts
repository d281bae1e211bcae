import type { Tone } from '../../html/index.js';
import type { ComparedEntry, Comparison, EntryName } from '../compare/comparison.js';
import { counted, formatCount } from './figures.js';

/** In the order of a report. */
export const STANDINGS = {
  regression: { title: 'Regressions', word: 'regression', tone: 'bad', sign: '✗' },
  inconclusive: { title: 'Inconclusive', word: 'inconclusive', tone: 'warn', sign: '≈' },
  improved: { title: 'Improved', word: 'improved', tone: 'good', sign: '✓' },
  unchanged: { title: 'Unchanged', word: 'unchanged', tone: 'quiet', sign: '○' },
} as const;

export type Standing = keyof typeof STANDINGS;

const KINDS = { benchmark: 'benchmark', metric: 'exact metric' };

interface Headline {
  tone: Tone;
  sign: string;
  title: string;
  detail: string;
}

/** What the three reports agree on. */
export interface Summary {
  headline: Headline;
  /** The benchmarks and exact metrics, largest change first. No group is empty. */
  groups: { standing: Standing; entries: ComparedEntry[] }[];
  timingCount: number;
  /** The single timings that moved by more than the threshold, those that cost most first. */
  movedTimings: ComparedEntry[];
  /** Benchmarks and exact metrics come before ordinary tests. */
  added: EntryName[];
  removed: EntryName[];
}

/** Under this, an ordinary test's duration moves by itself from run to run. */
const LEAST_MOVE_MS = 50;

export function isGated({ kind }: EntryName): boolean {
  return kind !== 'timing';
}

export function standingOf({ regression, verdict }: ComparedEntry): Standing {
  if (regression) return 'regression';
  return verdict === 'faster' ? 'improved' : verdict === 'unchanged' ? verdict : 'inconclusive';
}

export function kindOf({ kind, metric }: EntryName): string {
  if (kind !== 'timing') return KINDS[kind];
  return metric === undefined ? 'test' : 'measured metric';
}

/** `2 benchmarks, 40 tests` */
export function countKinds(names: EntryName[]): string {
  const counts = new Map<string, number>();
  for (const kind of names.map(kindOf)) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return [...counts].map(([kind, count]) => counted(count, kind)).join(', ');
}

function sizeOf({ change, base, next }: ComparedEntry): number {
  return change === undefined ? (base === next ? 0 : Number.MAX_VALUE) : Math.abs(change);
}

function hasMoved(entry: ComparedEntry, threshold: number): boolean {
  if (entry.verdict === 'unchanged' || sizeOf(entry) <= threshold) return false;
  return entry.metric !== undefined || Math.abs(entry.next - entry.base) >= LEAST_MOVE_MS;
}

function costOf({ unit, base, next }: ComparedEntry): number {
  return unit === 'ms' ? Math.abs(next - base) : 0;
}

/** Only a comparison that judged something, and left nothing open, gets the good tone. */
function headlineOf(comparison: Comparison, groups: Summary['groups']): Headline {
  const { base, next, warnings, removed } = comparison;
  const count = (wanted: Standing): number => groups.find(({ standing }) => standing === wanted)?.entries.length ?? 0;
  const lost = removed.filter(isGated).length;
  const rest = [
    ...groups
      .filter(({ standing }) => standing !== 'regression')
      .map(({ standing, entries }) => `${formatCount(entries.length)} ${STANDINGS[standing].word}`),
    ...(lost > 0 ? [`${formatCount(lost)} no longer measured`] : []),
    ...(warnings.length > 0 ? [counted(warnings.length, 'warning')] : []),
    ...(base.ok ? [] : ['the base run failed']),
    ...(next.ok ? [] : ['the new run failed']),
  ];
  const detail = rest.join(', ');
  const open = (title: string): Headline => ({ tone: 'warn', sign: '≈', title, detail });
  if (count('regression') > 0) {
    return { tone: 'bad', sign: '✗', title: counted(count('regression'), 'regression'), detail };
  }
  if (groups.length === 0) {
    const reason = ['no benchmark or exact metric is in both runs', ...rest].join(', ');
    return { ...open('Nothing was compared'), detail: reason };
  }
  if (count('inconclusive') > 0) return open('Not settled');
  if (lost > 0 || warnings.length > 0 || !base.ok || !next.ok) return open('No regression in what was compared');
  return { tone: 'good', sign: '✓', title: 'No regressions', detail };
}

export function summarise(comparison: Comparison): Summary {
  const { entries, threshold, added, removed } = comparison;
  const gated = entries.filter(isGated).sort((a, b) => sizeOf(b) - sizeOf(a));
  const groups = (Object.keys(STANDINGS) as Standing[])
    .map((standing) => ({ standing, entries: gated.filter((entry) => standingOf(entry) === standing) }))
    .filter((group) => group.entries.length > 0);
  const gatedFirst = (names: EntryName[]): EntryName[] => names.toSorted((a, b) => +isGated(b) - +isGated(a));
  return {
    headline: headlineOf(comparison, groups),
    groups,
    timingCount: entries.length - gated.length,
    movedTimings: entries
      .filter((entry) => !isGated(entry) && hasMoved(entry, threshold))
      .sort((a, b) => costOf(b) - costOf(a) || sizeOf(b) - sizeOf(a)),
    added: gatedFirst(added),
    removed: gatedFirst(removed),
  };
}

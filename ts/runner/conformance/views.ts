// Ways to look at a report that all of its outputs share.
import { formatSize } from '../../text/index.js';
import type { CaseReport, CaseStatus, ConformanceReport, ProviderReport, Tally, TimingReport } from './report.js';

const STATUSES: CaseStatus[] = ['passed', 'failed', 'known', 'skipped'];
const TWO_DIGITS = new Intl.NumberFormat('en-US', { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });

export const SIGNS: Record<CaseStatus, string> = { passed: '✓', failed: '✗', known: '≈', skipped: '-' };

/** The items by a key, in the order in which the keys first appear. */
export function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

export function tally(cases: CaseReport[]): Tally {
  const counts = { passed: 0, failed: 0, known: 0, skipped: 0 };
  for (const { status } of cases) counts[status]++;
  return counts;
}

export function total(counts: Tally): number {
  return STATUSES.reduce((sum, status) => sum + counts[status], 0);
}

/** The status that stands for several cases. A tick needs at least one pass, and a skip is never counted as one. */
export function verdict(counts: Tally): CaseStatus {
  return (['failed', 'known', 'passed'] as const).find((status) => counts[status] > 0) ?? 'skipped';
}

/** What did not pass, as in `2 failed`. */
export function shortfalls(counts: Tally): { status: CaseStatus; text: string }[] {
  return STATUSES.slice(1)
    .filter((status) => counts[status] > 0)
    .map((status) => ({ status, text: `${counts[status]} ${status}` }));
}

export function formatTally(counts: Tally): string {
  return STATUSES.filter((status) => status !== 'known' || counts.known > 0)
    .map((status) => `${counts[status]} ${status}`)
    .join(', ');
}

export function opened({ providers }: ConformanceReport): ProviderReport[] {
  return providers.filter(({ cases }) => cases.length > 0);
}

export function withStatus({ cases }: ProviderReport, status: CaseStatus): CaseReport[] {
  return cases.filter((each) => each.status === status);
}

/** A row for each group, with each provider's counts. */
export function groupRows(providers: ProviderReport[]): { group: string; cells: Tally[] }[] {
  const groups = new Set(providers.flatMap(({ cases }) => cases.map(({ group }) => group)));
  return [...groups].map((group) => ({
    group,
    cells: providers.map(({ cases }) => tally(cases.filter((each) => each.group === group))),
  }));
}

/** A row for each timed operation, with each provider's figures if it has any. */
export function timingRows(providers: ProviderReport[]): { operation: string; cells: (TimingReport | undefined)[] }[] {
  const operations = new Set(providers.flatMap(({ timings }) => timings.map(({ operation }) => operation)));
  return [...operations].map((operation) => ({
    operation,
    cells: providers.map(({ timings }) => timings.find((each) => each.operation === operation)),
  }));
}

export interface SkipRow {
  reason: string;
  providers: string[];
  ids: string[];
  /** Those of the first provider. */
  cases: CaseReport[];
}

/** Reasons that differ only in the keys they name are one reason. */
function commonReason({ reason }: CaseReport): string {
  return reason?.replace(/^refuses .+ with InvalidKey$/s, 'refuses some keys with InvalidKey') || 'no reason given';
}

/** Skips by their reason. Providers that skip the same cases for it share a row. */
export function skipRows(providers: ProviderReport[]): SkipRow[] {
  const rows = providers.flatMap((provider) =>
    [...groupBy(withStatus(provider, 'skipped'), commonReason)].map(([common, cases]) => ({
      reason: (cases.length === 1 && cases[0].reason) || common,
      providers: [provider.name],
      ids: cases.map(({ id }) => id),
      cases,
    })),
  );
  return [...groupBy(rows, ({ reason, ids }) => `${ids}\n${reason}`).values()].map((same) => ({
    ...same[0],
    providers: same.flatMap((row) => row.providers),
  }));
}

/** One bug can fail dozens of cases. Then a few are told in full, from as many groups as there is room for. */
export function splitFailures(provider: ProviderReport, room: number): { full: CaseReport[]; rest: CaseReport[] } {
  const failed = withStatus(provider, 'failed');
  if (failed.length <= room + 1) return { full: failed, rest: [] };
  const firsts = [...groupBy(failed, ({ group }) => group).values()].map(([first]) => first);
  const chosen = new Set([...new Set([...firsts, ...failed])].slice(0, room));
  return { full: failed.filter((each) => chosen.has(each)), rest: failed.filter((each) => !chosen.has(each)) };
}

export function isOverBudget({ requests = 0, requestBudget = Number.POSITIVE_INFINITY }: TimingReport): boolean {
  return requests > requestBudget;
}

export interface Column {
  heading: string;
  cell(timing: TimingReport): string | undefined;
}

function shown<Value>(value: Value | undefined, format: (value: Value) => string): string | undefined {
  return value === undefined ? undefined : format(value);
}

export const LATENCY_COLUMNS: Column[] = [
  { heading: 'p50 ms', cell: ({ p50 }) => TWO_DIGITS.format(p50) },
  { heading: 'p95 ms', cell: ({ p95 }) => TWO_DIGITS.format(p95) },
  { heading: 'p99 ms', cell: ({ p99 }) => shown(p99, TWO_DIGITS.format) },
  {
    heading: 'throughput',
    cell: ({ throughput }) => shown(throughput, ({ value, unit }) => `${TWO_DIGITS.format(value)} ${unit}`),
  },
];

export const COST_COLUMNS: Column[] = [
  {
    heading: 'requests',
    cell: (timing) => shown(timing.requests, (n) => `${isOverBudget(timing) ? '✗ ' : ''}${Number(n.toFixed(2))}`),
  },
  { heading: 'budget', cell: ({ requestBudget }) => shown(requestBudget, String) },
  { heading: 'sent', cell: ({ bytesSent }) => shown(bytesSent, formatSize) },
  { heading: 'received', cell: ({ bytesReceived }) => shown(bytesReceived, formatSize) },
];

export function countsRequests({ timings }: ProviderReport): boolean {
  return timings.some(({ requests }) => requests !== undefined);
}

/** The columns that have something to show for this provider. */
export function columnsOf(provider: ProviderReport): Column[] {
  return [...LATENCY_COLUMNS, ...(countsRequests(provider) ? COST_COLUMNS : [])];
}

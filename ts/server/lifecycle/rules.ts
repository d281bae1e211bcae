import { midnightAfter, type StorageClass } from '../storage-class/index.js';
import type { Version } from '../store/index.js';
import type { Tag } from '../tagging/index.js';

export interface Filter {
  /** How it was written, so that it is given back the same: the rule's own Prefix, a Filter, or a Filter with And. */
  form: 'Prefix' | 'Filter' | 'And';
  prefix?: string;
  tags: Tag[];
  largerThan?: number;
  smallerThan?: number;
}

/** Has either `days` or `date`. */
export interface Timing {
  days?: number;
  date?: number;
  /** NewerNoncurrentVersions: this many noncurrent versions, the newest, are left alone. */
  keep?: number;
}

export interface Transition extends Timing {
  storageClass: StorageClass;
}

export interface Rule {
  id: string;
  enabled: boolean;
  filter: Filter;
  expiration?: Timing;
  expiredMarkers?: boolean;
  transitions: Transition[];
  noncurrentExpiration?: Timing;
  noncurrentTransitions: Transition[];
  abortDays?: number;
}

export const MINIMUM_SIZES = ['all_storage_classes_128K', 'varies_by_storage_class'] as const;

export interface Lifecycle {
  rules: Rule[];
  minimumSize: (typeof MINIMUM_SIZES)[number];
  /** When the rules were put or last run. Nothing that they do is dated earlier. */
  ranAt: number;
}

declare module '../store/records.js' {
  interface BucketRecord {
    lifecycle?: Lifecycle;
  }
}

export const hasSizeLimit = (filter: Filter): boolean =>
  filter.largerThan !== undefined || filter.smallerThan !== undefined;

/** A delete marker has no tags and no bytes. */
export function applies({ enabled, filter }: Rule, version: Version): boolean {
  if (!enabled || !version.key.startsWith(filter.prefix ?? '')) return false;
  const size = version.deleteMarker ? 0 : version.size;
  if (size <= (filter.largerThan ?? -1) || size >= (filter.smallerThan ?? Number.POSITIVE_INFINITY)) return false;
  const tags = version.deleteMarker ? undefined : version.settings.tags;
  return filter.tags.every(([key, value]) => tags?.[key] === value);
}

/** When an action falls due, if its days count from `since`. */
export function dueAt({ date, days = 0 }: Timing, since: number): number {
  return date ?? midnightAfter(since, days);
}

/** A time, and the id of the rule that sets it. */
export interface Deadline {
  at: number;
  id: string;
}

function earliest(rules: Rule[], timeOf: (rule: Rule) => number | undefined): Deadline | undefined {
  let first: Deadline | undefined;
  for (const rule of rules) {
    const at = timeOf(rule);
    if (at !== undefined && (!first || at < first.at)) first = { at, id: rule.id };
  }
  return first;
}

/** When a current version expires. */
export function expiryOf(rules: Rule[], version: Version): Deadline | undefined {
  return earliest(rules, (rule) =>
    rule.expiration && applies(rule, version) ? dueAt(rule.expiration, version.modifiedAt) : undefined,
  );
}

/** When an unfinished upload is aborted. */
export function abortOf(rules: Rule[], key: string, initiatedAt: number): Deadline | undefined {
  return earliest(rules, ({ enabled, abortDays, filter }) =>
    enabled && abortDays && key.startsWith(filter.prefix ?? '') ? midnightAfter(initiatedAt, abortDays) : undefined,
  );
}

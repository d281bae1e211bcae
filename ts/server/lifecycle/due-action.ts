import { canTransition, STORAGE_CLASSES, type StorageClass } from '../storage-class/index.js';
import { isLocked, type ObjectRecord, type Version } from '../store/index.js';
import { applies, dueAt, expiryOf, hasSizeLimit, type Lifecycle, type Rule, type Timing } from './rules.js';

const MINIMUM_TRANSITION_BYTES = 128 * 1024;

export type Action =
  | { kind: 'remove'; version: Version }
  | { kind: 'hide'; version: ObjectRecord; at: number }
  | { kind: 'move'; version: ObjectRecord; storageClass: StorageClass };

/** Where a version stands among those of its key. */
export type Standing =
  | { is: 'unversioned' }
  | { is: 'current'; alone: boolean }
  | { is: 'noncurrent'; since: number; newerNoncurrent: number };

/** The move to the coldest class that is due and that the object can take. */
function dueMove(
  { rules, minimumSize }: Lifecycle,
  version: Version,
  list: keyof Pick<Rule, 'transitions' | 'noncurrentTransitions'>,
  isDue: (timing: Timing) => boolean,
): Action | undefined {
  if (version.deleteMarker) return undefined;
  const targets = new Set<StorageClass>();
  for (const rule of rules) {
    if (rule[list].length === 0 || !applies(rule, version)) continue;
    const anyClass = version.size >= MINIMUM_TRANSITION_BYTES || hasSizeLimit(rule.filter);
    for (const transition of rule[list]) {
      const to = transition.storageClass;
      const excepted = minimumSize === 'varies_by_storage_class' && (to === 'GLACIER' || to === 'DEEP_ARCHIVE');
      if ((anyClass || excepted) && isDue(transition)) targets.add(to);
    }
  }
  const from = version.settings.storageClass ?? 'STANDARD';
  const storageClass = STORAGE_CLASSES.filter((to) => targets.has(to) && canTransition(from, to)).at(-1);
  return storageClass && { kind: 'move', version, storageClass };
}

/**
 * The next thing that the rules do to a version. As in S3, removal goes before a transition, and a transition before
 * a delete marker. A marker is dated when it fell due, so that the days that follow count from then.
 */
export function dueAction(lifecycle: Lifecycle, version: Version, standing: Standing, now: number): Action | undefined {
  const { rules } = lifecycle;
  const removal: Action | undefined = isLocked(version, now) ? undefined : { kind: 'remove', version };
  if (standing.is === 'noncurrent') {
    const isDue = (timing?: Timing): boolean =>
      timing !== undefined && standing.newerNoncurrent >= (timing.keep ?? 0) && dueAt(timing, standing.since) <= now;
    if (removal && rules.some((rule) => isDue(rule.noncurrentExpiration) && applies(rule, version))) return removal;
    return dueMove(lifecycle, version, 'noncurrentTransitions', isDue);
  }

  const expiry = expiryOf(rules, version)?.at ?? Number.POSITIVE_INFINITY;
  const expired = expiry <= now;
  if (version.deleteMarker) {
    const wanted = expired || rules.some((rule) => rule.expiredMarkers && applies(rule, version));
    return wanted && standing.is === 'current' && standing.alone ? removal : undefined;
  }
  if (expired && standing.is === 'unversioned') return removal;
  const currentUntil = Math.min(now, Math.max(expiry, lifecycle.ranAt, version.modifiedAt));
  const move = dueMove(
    lifecycle,
    version,
    'transitions',
    (timing) => dueAt(timing, version.modifiedAt) <= currentUntil,
  );
  return move ?? (expired ? { kind: 'hide', version, at: currentUntil } : undefined);
}

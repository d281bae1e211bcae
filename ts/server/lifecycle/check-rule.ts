import { S3Error, type S3ErrorCode } from '../protocol/index.js';
import { canTransition } from '../storage-class/index.js';
import { hasSizeLimit, type Rule, type Timing, type Transition } from './rules.js';

const when = ({ date, days = 0 }: Timing): number => date ?? days;
const isInfrequent = ({ storageClass }: Transition): boolean => storageClass.endsWith('_IA');
const defined = (...timings: (Timing | undefined)[]): Timing[] => timings.filter((timing) => timing !== undefined);
const current = (rule: Rule): Timing[] => defined(rule.expiration, ...rule.transitions);
const noncurrent = (rule: Rule): Timing[] => defined(rule.noncurrentExpiration, ...rule.noncurrentTransitions);

/** Makes a test of the current actions and of the noncurrent ones. */
const inEither =
  (found: (transitions: Transition[], expiration?: Timing) => boolean) =>
  (rule: Rule): boolean =>
    found(rule.transitions, rule.expiration) || found(rule.noncurrentTransitions, rule.noncurrentExpiration);

/** Makes a test of each transition with each one to a colder class. */
const inAnyPair = (found: (warmer: Transition, colder: Transition) => boolean): ((rule: Rule) => boolean) =>
  inEither((all) => all.some((a) => all.some((b) => canTransition(a.storageClass, b.storageClass) && found(a, b))));

/** In order: later rows rely on the earlier ones. */
const FAULTS: [found: (rule: Rule) => boolean, code: S3ErrorCode, reason: string][] = [
  [
    (rule) =>
      current(rule).length + noncurrent(rule).length === 0 && !rule.abortDays && rule.expiredMarkers === undefined,
    'InvalidRequest',
    'it has no action',
  ],
  [
    ({ filter }) => (filter.largerThan ?? -1) >= (filter.smallerThan ?? Number.POSITIVE_INFINITY),
    'InvalidRequest',
    'ObjectSizeGreaterThan must be less than ObjectSizeLessThan',
  ],
  [
    ({ filter, abortDays }) => abortDays !== undefined && (filter.tags.length > 0 || hasSizeLimit(filter)),
    'InvalidRequest',
    'AbortIncompleteMultipartUpload cannot go with a filter on tags or sizes',
  ],
  [
    ({ filter, expiredMarkers }) => expiredMarkers === true && (filter.tags.length > 0 || hasSizeLimit(filter)),
    'InvalidRequest',
    'ExpiredObjectDeleteMarker cannot go with a filter on tags or sizes',
  ],
  [
    (rule) => rule.filter.form === 'Prefix' && noncurrent(rule).some(({ keep }) => keep !== undefined),
    'InvalidRequest',
    'NewerNoncurrentVersions needs a Filter',
  ],
  [
    (rule) => new Set(current(rule).map(({ date }) => date === undefined)).size > 1,
    'InvalidRequest',
    'its actions must all use Days or all use Date',
  ],
  [
    inEither((all) => new Set(all.map(({ storageClass }) => storageClass)).size < all.length),
    'InvalidRequest',
    'it has two transitions to one storage class',
  ],
  [
    inAnyPair((warmer, colder) => when(colder) <= when(warmer)),
    'InvalidArgument',
    'a transition to a colder class must come later than one to a warmer class',
  ],
  [
    inAnyPair(
      (warmer, colder) => isInfrequent(warmer) && warmer.date === undefined && when(colder) < when(warmer) + 30,
    ),
    'InvalidArgument',
    'an object must stay in STANDARD_IA or ONEZONE_IA for 30 days before its next transition',
  ],
  [
    inEither((all, expiration) => expiration !== undefined && all.some((one) => when(expiration) <= when(one))),
    'InvalidArgument',
    'its expiration must come later than its transitions',
  ],
];

/** Throws for a rule whose parts do not go together. */
export function checkRule(rule: Rule): void {
  for (const [found, code, reason] of FAULTS) {
    if (found(rule)) throw new S3Error(code, `The lifecycle rule ${JSON.stringify(rule.id)} is not valid: ${reason}.`);
  }
}

import { authorise } from '../auth/index.js';
import type { BucketContext } from '../context.js';
import { type RequestHeaders, S3Error } from '../protocol/index.js';
import type { BucketRecord, DefaultRetention, ObjectRecord, Retention, RetentionMode } from '../store/index.js';

export const MODE = 'x-amz-object-lock-mode';
export const UNTIL = 'x-amz-object-lock-retain-until-date';
export const LEGAL_HOLD = 'x-amz-object-lock-legal-hold';

const DAY = 86_400_000;

export const isMode = (text: string | undefined): text is RetentionMode =>
  text === 'GOVERNANCE' || text === 'COMPLIANCE';

/** An ISO 8601 time with its zone, or undefined for anything else. */
export function parseTime(text: string): number | undefined {
  const time = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:?\d\d)$/.test(text) ? Date.parse(text) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}

/** The retention that a bucket's default gives to an object written at `now`. */
export function retentionFrom({ mode, unit, count }: DefaultRetention, now: number): Retention {
  if (unit === 'Days') return { mode, until: now + count * DAY };
  const date = new Date(now);
  return { mode, until: date.setUTCFullYear(date.getUTCFullYear() + count) };
}

export function requireObjectLock(bucket: BucketRecord): void {
  if (!bucket.objectLock)
    throw new S3Error('InvalidRequest', `Object lock is not enabled for the bucket ${bucket.name}.`);
}

/** Throws AccessDenied while the version is retained, unless in governance mode and the request may bypass that. */
export function checkRetentionYields(
  context: BucketContext,
  { key, versionId, settings }: ObjectRecord,
  requested?: RequestHeaders,
): void {
  const { retention } = settings;
  if (!retention || retention.until <= context.settings.clock.now()) return;
  const governed = retention.mode === 'GOVERNANCE';
  if (governed && context.request.headers['x-amz-bypass-governance-retention']?.toLowerCase() === 'true') {
    authorise(context, 's3:BypassGovernanceRetention', { bucket: context.bucket, key, versionId, requested });
    return;
  }
  const until = new Date(retention.until).toISOString();
  const hint = governed ? ' Send x-amz-bypass-governance-retention to override it.' : '';
  throw new S3Error('AccessDenied', `Access Denied: object lock retains this version until ${until}.${hint}`);
}

import type { Settings } from '../config.js';
import { S3Error } from '../protocol/index.js';

const MAX_SKEW_MS = 15 * 60_000;

const iso = (time: number): string => new Date(time).toISOString();

/**
 * A client may keep the real time, follow a clock that a test has advanced, or lie between: the AWS SDK sets its time by
 * the last answer it got. Throws RequestTimeTooSkewed.
 */
export function checkSkew(signedAt: number, asSent: string, { clock }: Settings): void {
  if (Math.abs(clock.realNow() - signedAt) <= MAX_SKEW_MS) return;
  const now = clock.now();
  const [earliest, latest] = [clock.realNow(), now].sort((a, b) => a - b);
  if (signedAt >= earliest - MAX_SKEW_MS && signedAt <= latest + MAX_SKEW_MS) return;
  const details = { RequestTime: asSent, ServerTime: iso(now), MaxAllowedSkewMilliseconds: MAX_SKEW_MS };
  throw new S3Error('RequestTimeTooSkewed', undefined, details);
}

/** A presigned URL lives by the advanced clock. Throws AccessDenied outside its time. */
export function checkLifetime(start: number, end: number, { clock }: Settings): void {
  const now = clock.now();
  if (start - now > MAX_SKEW_MS) throw new S3Error('AccessDenied', 'Request is not valid yet');
  if (now > end) throw new S3Error('AccessDenied', 'Request has expired', { Expires: iso(end), ServerTime: iso(now) });
}

import { authorise } from '../auth/index.js';
import type { BucketContext } from '../context.js';
import type { Feature } from '../features/index.js';
import { isAllowed } from '../operations/index.js';
import { invalidArgument, S3Error } from '../protocol/index.js';
import type { Retention } from '../store/index.js';
import {
  checkRetentionYields,
  isMode,
  LEGAL_HOLD,
  MODE,
  parseTime,
  requireObjectLock,
  retentionFrom,
  UNTIL,
} from './lock-rules.js';

const ENABLED = 'x-amz-bucket-object-lock-enabled';

function requestedRetention(context: BucketContext): Retention | undefined {
  const { request, bucket, settings } = context;
  const { [MODE]: mode, [UNTIL]: date } = request.headers;
  if (mode === undefined && date === undefined) {
    const rule = bucket.objectLock?.defaultRetention;
    return rule && retentionFrom(rule, settings.clock.now());
  }
  requireObjectLock(bucket);
  if (date === undefined) throw invalidArgument(UNTIL, '', `given with ${MODE}`);
  if (!isMode(mode)) throw invalidArgument(MODE, mode ?? '', 'GOVERNANCE or COMPLIANCE');
  const until = parseTime(date);
  if (until === undefined || until <= settings.clock.now())
    throw invalidArgument(UNTIL, date, 'an ISO 8601 time in the future');
  authorise(context, 's3:PutObjectRetention', { bucket, key: request.key });
  return { mode, until };
}

export const lockFeature: Feature = {
  bucketSettings({ request }, draft) {
    const enabled = request.headers[ENABLED] ?? 'false';
    if (!/^(true|false)$/i.test(enabled)) throw invalidArgument(ENABLED, enabled, 'true or false');
    if (enabled.toLowerCase() === 'false') return;
    draft.versioning = 'Enabled';
    draft.objectLock = {};
  },

  // A copy takes neither from its source.
  objectSettings(context, draft) {
    const { request, bucket } = context;
    const retention = requestedRetention(context);
    if (retention) draft.retention = retention;
    const hold = request.headers[LEGAL_HOLD];
    if (hold === undefined) return;
    requireObjectLock(bucket);
    if (hold !== 'ON' && hold !== 'OFF') throw invalidArgument(LEGAL_HOLD, hold, 'ON or OFF');
    authorise(context, 's3:PutObjectLegalHold', { bucket, key: request.key });
    draft.legalHold = hold === 'ON';
  },

  readHeaders(context, headers, { key, versionId, settings: { retention, legalHold } }) {
    const { bucket } = context;
    if (retention && isAllowed(context, 's3:GetObjectRetention', { bucket, key, versionId })) {
      headers[MODE] = retention.mode;
      headers[UNTIL] = new Date(retention.until).toISOString();
    }
    if (legalHold !== undefined && isAllowed(context, 's3:GetObjectLegalHold', { bucket, key, versionId })) {
      headers[LEGAL_HOLD] = legalHold ? 'ON' : 'OFF';
    }
  },

  checkRemoval(context, object) {
    if (object.settings.legalHold)
      throw new S3Error('AccessDenied', 'Access Denied: this version is under a legal hold.');
    checkRetentionYields(context, object);
  },
};

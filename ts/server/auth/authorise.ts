import type { Context } from '../context.js';
import { S3Error } from '../protocol/index.js';
import type { BucketRecord } from '../store/index.js';

/** What an action is done to. Without a bucket it is the service. */
export interface Resource {
  bucket?: BucketRecord;
  key?: string;
  versionId?: string;
}

/**
 * The one place that decides access; throws AccessDenied. An account may do anything to the service and to its own
 * buckets, and nothing to others'. An anonymous request may do nothing.
 */
export function authorise({ identity: { account } }: Context, action: string, { bucket, key }: Resource): void {
  if (account && (!bucket || bucket.owner.id === account.id)) return;
  const who = account ? account.displayName : 'an unsigned request';
  const where = bucket ? ` on ${bucket.name}${key ? `/${key}` : ''}` : '';
  throw new S3Error('AccessDenied', `Access Denied: ${who} may not perform ${action}${where}.`);
}

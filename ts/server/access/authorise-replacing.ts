import type { BucketContext } from '../context.js';
import { type BucketRecord, type CatalogReader, findObject } from '../store/index.js';
import { ANONYMOUS } from './accounts.js';
import { authorise } from './authorise.js';
import { effectiveGrants, isGranted, ownerOf } from './grants.js';

/**
 * A WRITE grant does not reach another account's object, and one may have appeared under the key since the request was
 * authorised. So a write or a delete calls this inside its transaction.
 */
export function authoriseReplacing(
  reader: CatalogReader,
  bucket: BucketRecord,
  context: BucketContext,
  action: 's3:PutObject' | 's3:DeleteObject',
): void {
  const { account } = context.identity;
  if (account?.id === bucket.owner.id || !isGranted(effectiveGrants(context.bucket), account, 'WRITE')) return;
  const { key } = context.request;
  const object = findObject(reader, bucket, key);
  if (object && ownerOf(bucket, object).id !== (account ?? ANONYMOUS).id) {
    authorise(context, action, { bucket, key, object });
  }
}

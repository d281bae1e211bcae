import type { Digested } from '../body/index.js';
import type { BucketContext } from '../context.js';
import {
  type BucketRecord,
  type Change,
  type ObjectRecord,
  type ObjectSettings,
  refreshBucket,
  storeObject,
} from '../store/index.js';

/**
 * Stores received bytes as the current version of a key, and releases them whatever happens. `check` runs first in the
 * same transaction, and refuses by throwing.
 */
export async function commitObject(
  context: Pick<BucketContext, 'store' | 'settings' | 'bucket'>,
  key: string,
  { content, etag, checksum }: Digested,
  settings: ObjectSettings,
  check?: (change: Change, bucket: BucketRecord) => void,
): Promise<ObjectRecord> {
  try {
    return await context.store.transact((change) => {
      const bucket = refreshBucket(change, context.bucket);
      check?.(change, bucket);
      const extents = change.refer(content.pieces);
      const modifiedAt = context.settings.clock.now();
      return storeObject(change, bucket, { key, size: content.size, etag, checksum, extents, modifiedAt, settings });
    });
  } finally {
    content.release();
  }
}

import { receiveContent } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { refreshBucket, storeObject } from '../store/index.js';
import { checkWriteConditions } from './conditions.js';
import { readObjectSettings } from './object-settings.js';
import { addChecksumHeaders, quoted } from './response-fields.js';

export async function putObject(context: BucketContext): Promise<Result> {
  const { request, store } = context;
  const settings = readObjectSettings(context);
  // Checked early too, to spare the client an upload that cannot succeed.
  checkWriteConditions(store.catalog, context.bucket, request);
  const { content, etag, checksum } = await receiveContent(context);
  try {
    await store.transact((change) => {
      const bucket = refreshBucket(change, context.bucket);
      checkWriteConditions(change, bucket, request);
      storeObject(change, bucket, {
        key: request.key,
        size: content.size,
        etag,
        checksum,
        extents: change.refer(content.pieces),
        modifiedAt: context.settings.clock.now(),
        settings,
      });
    });
  } finally {
    content.release();
  }
  return { headers: addChecksumHeaders({ etag: quoted(etag) }, checksum) };
}

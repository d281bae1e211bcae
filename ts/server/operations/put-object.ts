import { receiveContent } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { commitObject } from './commit-object.js';
import { checkWriteConditions } from './conditions.js';
import { readObjectSettings } from './object-settings.js';
import { storedObjectHeaders } from './response-fields.js';

export async function putObject(context: BucketContext): Promise<Result> {
  const { request, store } = context;
  const settings = readObjectSettings(context);
  // Checked early too, to spare the client an upload that cannot succeed.
  checkWriteConditions(store.catalog, context.bucket, context);
  const object = await commitObject(
    context,
    request.key,
    await receiveContent(context, { needsDigest: settings.retention !== undefined }),
    settings,
    (change, bucket) => checkWriteConditions(change, bucket, context),
  );
  return { headers: storedObjectHeaders(context, object) };
}

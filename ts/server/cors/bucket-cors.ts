import { receiveBytes } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { parseXml, S3Error } from '../protocol/index.js';
import { refreshBucket, updateBucket } from '../store/index.js';
import { type CorsRule, readCorsRules, writeCorsRules } from './cors-rules.js';

const MAX_BYTES = 64 * 1024;

async function setRules({ store, bucket }: BucketContext, cors: CorsRule[] | undefined): Promise<void> {
  await store.transact((change) => updateBucket(change, refreshBucket(change, bucket), { cors }));
}

export function getBucketCors({ bucket }: BucketContext): Result {
  if (!bucket.cors) throw new S3Error('NoSuchCORSConfiguration', undefined, { BucketName: bucket.name });
  return { body: writeCorsRules(bucket.cors) };
}

export async function putBucketCors(context: BucketContext): Promise<Result> {
  const bytes = await receiveBytes(context, { needsDigest: true });
  if (bytes.length > MAX_BYTES) {
    const message = 'A CORS configuration may have at most 64 KiB.';
    throw new S3Error('MaxMessageLengthExceeded', message, { MaxMessageLengthBytes: MAX_BYTES });
  }
  await setRules(context, readCorsRules(await parseXml(bytes, 'CORSConfiguration')));
  return {};
}

export async function deleteBucketCors(context: BucketContext): Promise<Result> {
  await setRules(context, undefined);
  return { status: 204 };
}

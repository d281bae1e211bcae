import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { invalidArgument, S3Error } from '../protocol/index.js';
import { updateBucket } from '../store/index.js';
import { readRules } from './read-rules.js';
import { MINIMUM_SIZES } from './rules.js';
import { writeRules } from './write-rules.js';

const MINIMUM_SIZE = 'x-amz-transition-default-minimum-object-size';

export function getBucketLifecycleConfiguration({ bucket }: BucketContext): Result {
  const { lifecycle, name } = bucket;
  if (!lifecycle) throw new S3Error('NoSuchLifecycleConfiguration', undefined, { BucketName: name });
  return { headers: { [MINIMUM_SIZE]: lifecycle.minimumSize }, body: writeRules(lifecycle.rules) };
}

export async function putBucketLifecycleConfiguration(context: BucketContext): Promise<Result> {
  const { request, store, bucket, settings } = context;
  const wanted = request.headers[MINIMUM_SIZE] ?? MINIMUM_SIZES[0];
  const minimumSize = MINIMUM_SIZES.find((name) => name === wanted);
  if (!minimumSize) throw invalidArgument(MINIMUM_SIZE, wanted, MINIMUM_SIZES.join(' or '));
  const rules = readRules(await receiveXml(context, 'LifecycleConfiguration'));
  const lifecycle = { rules, minimumSize, ranAt: settings.clock.now() };
  await store.transact((change) => updateBucket(change, bucket, { lifecycle }));
  return { headers: { [MINIMUM_SIZE]: minimumSize } };
}

export async function deleteBucketLifecycle({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { lifecycle: undefined }));
  return { status: 204 };
}

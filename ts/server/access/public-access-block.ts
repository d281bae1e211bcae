import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { field, S3Error, xmlDocument } from '../protocol/index.js';
import { updateBucket } from '../store/index.js';
import type { PublicAccessBlock } from './records.js';

const ROOT = 'PublicAccessBlockConfiguration';

/** A setting that is left out is off. */
export async function putPublicAccessBlock(context: BucketContext): Promise<Result> {
  const block: PublicAccessBlock = {
    BlockPublicAcls: false,
    IgnorePublicAcls: false,
    BlockPublicPolicy: false,
    RestrictPublicBuckets: false,
  };
  for (const { name, text } of (await receiveXml(context, ROOT)).children) {
    const value = text.trim().toLowerCase();
    if (!Object.hasOwn(block, name) || (value !== 'true' && value !== 'false')) {
      throw new S3Error(
        'MalformedXML',
        `${name} cannot be used: set ${Object.keys(block).join(', ')} to true or false.`,
      );
    }
    block[name as keyof PublicAccessBlock] = value === 'true';
  }
  await context.store.transact((change) => updateBucket(change, context.bucket, { publicAccessBlock: block }));
  return {};
}

export function getPublicAccessBlock({ bucket: { name, publicAccessBlock: block } }: BucketContext): Result {
  if (!block) throw new S3Error('NoSuchPublicAccessBlockConfiguration', undefined, { BucketName: name });
  return { body: xmlDocument(ROOT, ...Object.entries(block).map(([setting, value]) => field(setting, value))) };
}

export async function deletePublicAccessBlock({ store, bucket }: BucketContext): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { publicAccessBlock: undefined }));
  return { status: 204 };
}

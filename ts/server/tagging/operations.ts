import { authoriseBody } from '../auth/index.js';
import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { versionHeaders } from '../operations/index.js';
import { element, S3Error, xmlDocument } from '../protocol/index.js';
import { refreshBucket, requireObject, updateBucket, updateObject } from '../store/index.js';
import { type Tags, tagElements, tagsInDocument } from './tags.js';

function taggingDocument(tags: Tags = {}): string {
  const sorted = Object.entries(tags).sort(([a], [b]) => (a < b ? -1 : 1));
  return xmlDocument('Tagging', element('TagSet', tagElements(sorted)));
}

export function getBucketTagging({ bucket }: BucketContext): Result {
  if (!bucket.tags) throw new S3Error('NoSuchTagSet', undefined, { BucketName: bucket.name });
  return { body: taggingDocument(bucket.tags) };
}

async function tagBucket({ store, bucket }: BucketContext, tags?: Tags): Promise<Result> {
  await store.transact((change) => updateBucket(change, bucket, { tags }));
  return { status: 204 };
}

export async function putBucketTagging(context: BucketContext): Promise<Result> {
  return tagBucket(context, tagsInDocument(await receiveXml(context, 'Tagging'), 'bucket'));
}

export function deleteBucketTagging(context: BucketContext): Promise<Result> {
  return tagBucket(context);
}

export function getObjectTagging({ request, store, bucket }: BucketContext): Result {
  const object = requireObject(store.catalog, bucket, request.key, request.query.get('versionId'));
  return { headers: versionHeaders(bucket, object), body: taggingDocument(object.settings.tags) };
}

/** Makes no new version, and leaves the object's date as it is. */
function tagObject(context: BucketContext, status: number, tags?: Tags): Promise<Result> {
  const { request, store } = context;
  return store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    const object = requireObject(change, bucket, request.key, request.query.get('versionId'));
    updateObject(change, bucket, object, { settings: { ...object.settings, tags } });
    return { status, headers: versionHeaders(bucket, object) };
  });
}

export async function putObjectTagging(context: BucketContext): Promise<Result> {
  const tags = await authoriseBody(
    context,
    context.request.query.has('versionId') ? 's3:PutObjectVersionTagging' : 's3:PutObjectTagging',
    async () => tagsInDocument(await receiveXml(context, 'Tagging'), 'object'),
    (asked = {}) => ({ 'x-amz-tagging': String(new URLSearchParams(Object.entries(asked))) }),
  );
  return tagObject(context, 200, tags);
}

export function deleteObjectTagging(context: BucketContext): Promise<Result> {
  return tagObject(context, 204);
}

import { authorise } from '../auth/index.js';
import type { BucketContext, ResponseHeaders } from '../context.js';
import { type CopySource, hooks } from '../features/index.js';
import { checkKey, decodeUri, invalidArgument, parseQuery, S3Error } from '../protocol/index.js';
import { findVersion, requireBucket, requireObject } from '../store/index.js';
import { checkReadConditions, preconditionFailed } from './conditions.js';

/** The object that `x-amz-copy-source` names, if the caller may read it and its conditions hold. */
export function findCopySource(context: BucketContext): CopySource {
  const { headers } = context.request;
  const header = headers['x-amz-copy-source'] ?? '';
  const mark = header.indexOf('?versionId=');
  const versionId = mark < 0 ? undefined : parseQuery(header.slice(mark + 1))[0][1];
  const [, name, key] = /^\/?([^/]+)\/(.+)$/s.exec(decodeSource(mark < 0 ? header : header.slice(0, mark))) ?? [];
  if (!key) throw invalidArgument('x-amz-copy-source', header, 'BUCKET/KEY, percent-encoded');
  checkKey(key);

  const bucket = requireBucket(context.store.catalog, name);
  const expectedOwner = headers['x-amz-source-expected-bucket-owner'];
  if (expectedOwner !== undefined && expectedOwner !== bucket.owner.id) throw new S3Error('AccessDenied');
  authorise(context, versionId === undefined ? 's3:GetObject' : 's3:GetObjectVersion', { bucket, key, versionId });
  if (versionId !== undefined && findVersion(context.store.catalog, bucket, key, versionId)?.deleteMarker) {
    throw new S3Error('InvalidRequest', 'The source of a copy cannot be a delete marker.');
  }
  const object = requireObject(context.store.catalog, bucket, key, versionId);
  for (const hook of hooks().checkRead) hook(context, object, 'CopySource');
  const notModified = checkReadConditions(headers, object, 'source');
  if (notModified) throw preconditionFailed(notModified);
  return { bucket, object };
}

export function sourceHeaders({ bucket, object }: CopySource): ResponseHeaders {
  return bucket.versioning ? { 'x-amz-copy-source-version-id': object.versionId } : {};
}

function decodeSource(source: string): string {
  try {
    return decodeUri(source);
  } catch {
    throw invalidArgument('x-amz-copy-source', source, 'percent-encoded UTF-8');
  }
}

/** A copy is held to the size of one PUT. */
export function checkCopySize({ settings }: BucketContext, size: number): void {
  const { maxObjectSize } = settings.limits;
  if (size <= maxObjectSize) return;
  throw new S3Error('InvalidRequest', `One request copies at most ${maxObjectSize} bytes. Copy the object in parts.`);
}

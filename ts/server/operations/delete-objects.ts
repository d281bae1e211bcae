import { authorise } from '../auth/index.js';
import { receiveXml } from '../body/index.js';
import type { BucketContext, Result } from '../context.js';
import { checkKey, element, field, notImplemented, S3Error, type XmlElement, xmlDocument } from '../protocol/index.js';
import {
  type BucketRecord,
  type Change,
  findVersion,
  refreshBucket,
  removeVersion,
  requireObject,
} from '../store/index.js';
import { etagMatches, preconditionFailed } from './conditions.js';

const MAX_BATCH = 1000;

interface Target {
  key: string;
  versionId?: string;
  /** Delete only an object with this entity tag. */
  etag?: string;
}

/** If this throws an S3Error it has written nothing, which lets a batch go on to its next key. */
function deleteTarget(change: Change, bucket: BucketRecord, { key, versionId, etag }: Target): void {
  if (etag !== undefined && !etagMatches(etag, requireObject(change, bucket, key, versionId).etag)) {
    throw preconditionFailed('If-Match');
  }
  const version = findVersion(change, bucket, key, versionId);
  if (version) removeVersion(change, bucket, version);
}

export async function deleteObject({ request, store, bucket }: BucketContext): Promise<Result> {
  const target = { key: request.key, versionId: request.query.get('versionId'), etag: request.headers['if-match'] };
  await store.transact((change) => deleteTarget(change, refreshBucket(change, bucket), target));
  return { status: 204 };
}

function readTarget(entry: XmlElement): Target {
  if (entry.child('LastModifiedTime') || entry.child('Size')) throw notImplemented('deleting on a time or a size');
  const key = entry.requiredText('Key');
  if (key === '') throw new S3Error('MalformedXML', 'A Key must not be empty.');
  return { key, versionId: entry.textOf('VersionId'), etag: entry.textOf('ETag') };
}

/** Each key is authorised, and succeeds or fails, by itself. */
export async function deleteObjects(context: BucketContext): Promise<Result> {
  const document = await receiveXml(context, 'Delete', { needsDigest: true });
  const targets = document.all('Object').map(readTarget);
  if (targets.length === 0 || targets.length > MAX_BATCH) {
    throw new S3Error('MalformedXML', `Delete must list from 1 to ${MAX_BATCH} objects, not ${targets.length}.`);
  }
  const quiet = document.textOf('Quiet')?.trim().toLowerCase() === 'true';
  const outcomes = await context.store.transact((change) => {
    const bucket = refreshBucket(change, context.bucket);
    return targets.map((target) => {
      const { key, versionId } = target;
      const named = field('Key', key) + field('VersionId', versionId);
      try {
        checkKey(key);
        const action = versionId === undefined ? 's3:DeleteObject' : 's3:DeleteObjectVersion';
        authorise(context, action, { bucket, key, versionId });
        deleteTarget(change, bucket, target);
        return quiet ? '' : element('Deleted', named);
      } catch (error) {
        if (!(error instanceof S3Error)) throw error;
        return element('Error', named, field('Code', error.code), field('Message', error.message));
      }
    });
  });
  return { body: xmlDocument('DeleteResult', outcomes.join('')) };
}

import { authorise, authoriseReplacing, refuseIfDenied } from '../auth/index.js';
import { receiveXml } from '../body/index.js';
import type { BucketContext, ResponseHeaders, Result } from '../context.js';
import { hooks } from '../features/index.js';
import { checkKey, element, field, S3Error, type XmlElement, xmlDocument } from '../protocol/index.js';
import {
  addDeleteMarker,
  type Change,
  findObject,
  findVersion,
  refreshBucket,
  removeVersion,
  type Version,
} from '../store/index.js';
import { authoriseEtagCondition, checkDeleteConditions, type DeleteConditions } from './conditions.js';

const MAX_BATCH = 1000;
const DELETE_ACTIONS = ['s3:DeleteObject', 's3:DeleteObjectVersion'];

interface Target extends DeleteConditions {
  key: string;
  versionId?: string;
}

/**
 * Returns the version that it removed, or the delete marker that it added. If it throws an S3Error it has written
 * nothing, which lets a batch go on to its next key.
 */
function deleteTarget(change: Change, context: BucketContext, target: Target): Version | undefined {
  const { bucket, identity, settings } = context;
  const { key, versionId } = target;
  // Without versions the two actions do the same, so a denial of either one holds.
  if (!bucket.versioning)
    for (const action of DELETE_ACTIONS) refuseIfDenied(context, action, { bucket, key, versionId });
  if (target.etag !== undefined) authoriseEtagCondition(context, key, target.etag);
  const version = findVersion(change, bucket, key, versionId);
  checkDeleteConditions(key, version, target);
  if (bucket.versioning && versionId === undefined) {
    const owner = identity.account ?? bucket.owner;
    return addDeleteMarker(change, bucket, { key, owner, modifiedAt: settings.clock.now() });
  }
  if (!version) return undefined;
  if (!version.deleteMarker) for (const hook of hooks().checkRemoval) hook(context, version);
  removeVersion(change, bucket, version);
  return version;
}

const refreshed = (change: Change, context: BucketContext): BucketContext => ({
  ...context,
  bucket: refreshBucket(change, context.bucket),
});

export async function deleteObject(context: BucketContext): Promise<Result> {
  const { request, store, bucket } = context;
  const target = {
    key: request.key,
    versionId: request.query.get('versionId'),
    etag: request.headers['if-match'],
    size: request.headers['x-amz-if-match-size'],
    modified: request.headers['x-amz-if-match-last-modified-time'],
  };
  const version = await store.transact((change) => {
    const current = refreshed(change, context);
    if (target.versionId === undefined) authoriseReplacing(change, current.bucket, context, 's3:DeleteObject');
    return deleteTarget(change, current, target);
  });
  const headers: ResponseHeaders = {};
  if (bucket.versioning && target.versionId) headers['x-amz-version-id'] = target.versionId;
  if (version?.deleteMarker) {
    headers['x-amz-version-id'] = version.versionId;
    headers['x-amz-delete-marker'] = 'true';
  }
  return { status: 204, headers };
}

function readTarget(entry: XmlElement): Target {
  const key = entry.requiredText('Key');
  if (key === '') throw new S3Error('MalformedXML', 'A Key must not be empty.');
  return {
    key,
    // Some clients write an empty element for no version.
    versionId: entry.textOf('VersionId') || undefined,
    etag: entry.textOf('ETag'),
    size: entry.textOf('Size'),
    modified: entry.textOf('LastModifiedTime'),
  };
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
    const current = refreshed(change, context);
    return targets.map((target) => {
      const { key, versionId } = target;
      const named = field('Key', key) + field('VersionId', versionId);
      try {
        checkKey(key);
        const action = versionId === undefined ? 's3:DeleteObject' : 's3:DeleteObjectVersion';
        const object = findObject(change, current.bucket, key, versionId);
        authorise(current, action, { bucket: current.bucket, key, versionId, object });
        const version = deleteTarget(change, current, target);
        if (quiet) return '';
        if (!version?.deleteMarker) return element('Deleted', named);
        return element(
          'Deleted',
          named,
          field('DeleteMarker', true),
          field('DeleteMarkerVersionId', version.versionId),
        );
      } catch (error) {
        if (!(error instanceof S3Error)) throw error;
        return element('Error', named, field('Code', error.code), field('Message', error.message));
      }
    });
  });
  return { body: xmlDocument('DeleteResult', outcomes.join('')) };
}

// Every write of an object version goes through this file, so it alone decides which version is current and what
// becomes of the one before. Inside a transaction, pass the bucket as `refreshBucket` gives it.
import { httpDate, S3Error } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { objectSpace } from './catalog-keys.js';
import { newId } from './new-id.js';
import type { BucketRecord, DeleteMarker, ObjectRecord, Version } from './records.js';
import { type Page, type PageQuery, scanPage } from './scan-page.js';
import type { Change } from './store.js';
import { currentKey, findVersion, historyKey, NULL_VERSION, nullKey, orderOf, rankOf } from './versions.js';

/** The named version, or else the current one, unless it is a delete marker. */
export function findObject(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  versionId?: string,
): ObjectRecord | undefined {
  if (versionId === undefined) return reader.get(currentKey(bucket, key));
  const version = findVersion(reader, bucket, key, versionId);
  return version?.deleteMarker ? undefined : version;
}

/** The same, but throws NoSuchKey or NoSuchVersion, and MethodNotAllowed for the id of a delete marker. */
export function requireObject(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  versionId?: string,
): ObjectRecord {
  const version = findVersion(reader, bucket, key, versionId);
  if (version && !version.deleteMarker) return version;
  const headers = version && { 'x-amz-delete-marker': 'true', 'x-amz-version-id': version.versionId };
  if (versionId === undefined) throw new S3Error('NoSuchKey', undefined, { Key: key }, headers);
  if (!version) throw new S3Error('NoSuchVersion', undefined, { Key: key, VersionId: versionId });
  const more = { ...headers, allow: 'DELETE', 'last-modified': httpDate(version.modifiedAt) };
  const message = 'This version is a delete marker, which can only be deleted.';
  throw new S3Error('MethodNotAllowed', message, { ResourceType: 'DeleteMarker' }, more);
}

function putInHistory(change: Change, bucket: BucketRecord, version: Version): void {
  const order = orderOf(version);
  change.put(historyKey(bucket, version.key, order), version);
  if (version.versionId === NULL_VERSION) change.put(nullKey(bucket, version.key), order);
}

function takeFromHistory(change: Change, bucket: BucketRecord, version: Version): void {
  change.delete(historyKey(bucket, version.key, orderOf(version)));
  if (version.versionId === NULL_VERSION) change.delete(nullKey(bucket, version.key));
}

const isCurrent = (change: Change, bucket: BucketRecord, { key, versionId }: Version): boolean =>
  findObject(change, bucket, key)?.versionId === versionId;

function discard(change: Change, bucket: BucketRecord, version: Version): void {
  if (isCurrent(change, bucket, version)) change.delete(currentKey(bucket, version.key));
  else takeFromHistory(change, bucket, version);
  if (!version.deleteMarker) change.unrefer(version.extents);
}

/** In a versioned bucket: retires the current version, and names the one that follows it. */
function beginVersion(change: Change, bucket: BucketRecord, key: string): Pick<Version, 'versionId' | 'rank'> {
  const latest = findVersion(change, bucket, key);
  let id = newId();
  // The machine's time may have been set back since the latest was written.
  if (latest && rankOf(latest) >= id) id = (BigInt(`0x${rankOf(latest)}`) + 1n).toString(16).padStart(id.length, '0');
  if (latest && !latest.deleteMarker) {
    change.delete(currentKey(bucket, key));
    putInHistory(change, bucket, latest);
  }
  if (bucket.versioning === 'Enabled') return { versionId: id };
  const replaced = findVersion(change, bucket, key, NULL_VERSION);
  if (replaced) discard(change, bucket, replaced);
  return { versionId: NULL_VERSION, rank: id };
}

/** Makes this the current version of its key. Its extents must come from `change.refer`. */
export function storeObject(
  change: Change,
  bucket: BucketRecord,
  fields: Omit<ObjectRecord, 'versionId' | 'rank'>,
): ObjectRecord {
  const key = currentKey(bucket, fields.key);
  let object: ObjectRecord;
  if (bucket.versioning) object = { ...fields, ...beginVersion(change, bucket, fields.key) };
  else {
    const replaced = change.get<ObjectRecord>(key);
    if (replaced) change.unrefer(replaced.extents);
    object = { versionId: NULL_VERSION, ...fields };
  }
  change.put(key, object);
  return object;
}

/** Replaces fields of a version that was read in this change. It stays the same version. */
export function updateObject(
  change: Change,
  bucket: BucketRecord,
  object: ObjectRecord,
  patch: Partial<Omit<ObjectRecord, 'key' | 'versionId' | 'rank' | 'extents'>>,
): ObjectRecord {
  const updated = { ...object, ...patch };
  if (isCurrent(change, bucket, object)) change.put(currentKey(bucket, object.key), updated);
  else putInHistory(change, bucket, updated);
  return updated;
}

/** Hides a key in a bucket that has versioning, enabled or suspended. */
export function addDeleteMarker(
  change: Change,
  bucket: BucketRecord,
  fields: Pick<DeleteMarker, 'key' | 'owner' | 'modifiedAt'>,
): DeleteMarker {
  const marker: DeleteMarker = { ...fields, ...beginVersion(change, bucket, fields.key), deleteMarker: true };
  putInHistory(change, bucket, marker);
  return marker;
}

/** Removes for good a version that was read in this change, locked or not. The one before it may become current. */
export function removeVersion(change: Change, bucket: BucketRecord, version: Version): void {
  discard(change, bucket, version);
  if (!bucket.versioning || findObject(change, bucket, version.key)) return;
  const latest = findVersion(change, bucket, version.key);
  if (!latest || latest.deleteMarker) return;
  takeFromHistory(change, bucket, latest);
  change.put(currentKey(bucket, latest.key), latest);
}

/** Current versions only. */
export function pageOfObjects(reader: CatalogReader, bucket: BucketRecord, query: PageQuery): Page<ObjectRecord> {
  return scanPage(reader, objectSpace(bucket.name), query);
}

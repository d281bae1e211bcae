// Every read and write of an object version goes through this file, so it alone decides which version is current and
// what becomes of the one before.
import { invalidArgument, S3Error, toByteString } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { objectSpace } from './catalog-keys.js';
import type { BucketRecord, ObjectRecord } from './records.js';
import { type Page, type PageQuery, scanPage } from './scan-page.js';
import type { Change } from './store.js';

/** The version id of an object written without versioning. */
export const NULL_VERSION = 'null';

const currentKey = (bucket: BucketRecord, key: string): string => objectSpace(bucket.name).prefix(toByteString(key));

/** The named version, or else the current one. Throws InvalidArgument for an id that this server cannot have issued. */
export function findObject(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  versionId?: string,
): ObjectRecord | undefined {
  if (versionId !== undefined && versionId !== NULL_VERSION) {
    throw invalidArgument('versionId', versionId, '"null" in a bucket without versioning');
  }
  return reader.get(currentKey(bucket, key));
}

/** The same, but throws NoSuchKey. */
export function requireObject(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  versionId?: string,
): ObjectRecord {
  const object = findObject(reader, bucket, key, versionId);
  if (!object) throw new S3Error('NoSuchKey', undefined, { Key: key });
  return object;
}

/** Makes this the current version of its key. Its extents must come from `change.refer`. */
export function storeObject(
  change: Change,
  bucket: BucketRecord,
  version: Omit<ObjectRecord, 'versionId'>,
): ObjectRecord {
  const replaced = findObject(change, bucket, version.key);
  if (replaced) change.unrefer(replaced.extents);
  const object = { versionId: NULL_VERSION, ...version };
  change.put(currentKey(bucket, object.key), object);
  return object;
}

/** Removes the named version, or else the current one. A missing one is not an error. */
export function removeObject(change: Change, bucket: BucketRecord, key: string, versionId?: string): void {
  const object = findObject(change, bucket, key, versionId);
  if (!object) return;
  change.unrefer(object.extents);
  change.delete(currentKey(bucket, key));
}

/** Current versions only. */
export function pageOfObjects(reader: CatalogReader, bucket: BucketRecord, query: PageQuery): Page<ObjectRecord> {
  return scanPage(reader, objectSpace(bucket.name), query);
}

import { S3Error } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { bucketKey, END } from './catalog-keys.js';
import { newId } from './new-id.js';
import { pageOfVersions } from './page-of-versions.js';
import type { BucketRecord } from './records.js';
import type { Change } from './store.js';
import { pageOfUploads, removeUpload } from './uploads.js';

const NAME = /^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/;

/** What a name of the right characters and length must still not be. */
const FORBIDDEN_NAMES: [RegExp, string][] = [
  [/\.\.|\.-|-\./, 'a dot must stand between letters or digits'],
  [/^\d+\.\d+\.\d+\.\d+$/, 'it must not look like an IP address'],
  [/^(xn--|sthree-)|(-s3alias|--ol-s3|\.mrap|--x-s3|--table-s3)$/, 'S3 reserves its beginning or its ending'],
];

const noSuchBucket = (name: string): S3Error => new S3Error('NoSuchBucket', undefined, { BucketName: name });

export function findBucket(reader: CatalogReader, name: string): BucketRecord | undefined {
  return NAME.test(name) ? reader.get(bucketKey(name)) : undefined;
}

/** Throws NoSuchBucket. */
export function requireBucket(reader: CatalogReader, name: string): BucketRecord {
  const bucket = findBucket(reader, name);
  if (!bucket) throw noSuchBucket(name);
  return bucket;
}

/** The bucket as it is now. Throws NoSuchBucket if it was deleted since it was read, even if its name is in use again. */
export function refreshBucket(reader: CatalogReader, { name, id }: BucketRecord): BucketRecord {
  const bucket = reader.get<BucketRecord>(bucketKey(name));
  if (bucket?.id !== id) throw noSuchBucket(name);
  return bucket;
}

/** In order of name. */
export function allBuckets(reader: CatalogReader): Iterable<BucketRecord> {
  return reader.scan(bucketKey(''), bucketKey(END));
}

/** Throws InvalidBucketName. */
export function checkBucketName(name: string): void {
  const problem = NAME.test(name)
    ? FORBIDDEN_NAMES.find(([pattern]) => pattern.test(name))?.[1]
    : 'it must be 3 to 63 lower-case letters, digits, dots and hyphens, with a letter or digit at each end';
  if (problem) {
    const message = `${JSON.stringify(name)} is not a valid bucket name: ${problem}.`;
    throw new S3Error('InvalidBucketName', message, { BucketName: name });
  }
}

/** The name must be free. Throws InvalidBucketName. */
export function addBucket(change: Change, bucket: Omit<BucketRecord, 'id'>): void {
  checkBucketName(bucket.name);
  change.put(bucketKey(bucket.name), { ...bucket, id: newId() } satisfies BucketRecord);
}

/** Replaces fields of the bucket as it is now; undefined unsets one. Throws NoSuchBucket. */
export function updateBucket(
  change: Change,
  bucket: BucketRecord,
  patch: Partial<Omit<BucketRecord, 'name' | 'id'>>,
): BucketRecord {
  const updated = { ...refreshBucket(change, bucket), ...patch };
  change.put(bucketKey(bucket.name), updated);
  return updated;
}

/** Removes a bucket with its unfinished uploads. Throws BucketNotEmpty. */
export function removeBucket(change: Change, bucket: BucketRecord): void {
  const all = { prefix: '', delimiter: '', marker: '', limit: Number.POSITIVE_INFINITY };
  if (pageOfVersions(change, bucket, { ...all, limit: 1 }).records.length > 0) {
    throw new S3Error('BucketNotEmpty', undefined, { BucketName: bucket.name });
  }
  for (const upload of pageOfUploads(change, bucket, all).records) removeUpload(change, bucket, upload);
  change.delete(bucketKey(bucket.name));
}

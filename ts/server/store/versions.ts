// Where the versions of a key lie, and how they are found. objects.ts changes them.
import { invalidArgument, toByteString } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { END, nullVersionKey, objectKey, versionSpace } from './catalog-keys.js';
import type { BucketRecord, ObjectRecord, Version } from './records.js';

/** The version id of an object written without versioning. */
export const NULL_VERSION = 'null';

const VERSION_ID = /^[0-9a-f]{32}$/;
/** The rank of a version from before versioning was first enabled. */
const OLDEST = '0'.repeat(32);

/** Throws InvalidArgument for an id that this server cannot have issued. */
export function checkVersionId(versionId: string, parameter = 'versionId'): void {
  if (versionId === NULL_VERSION || VERSION_ID.test(versionId)) return;
  throw invalidArgument(parameter, versionId, 'the id of a version, or "null"');
}

/** Grows with each version of a key. */
export function rankOf({ versionId, rank }: Pick<Version, 'versionId' | 'rank'>): string {
  return versionId === NULL_VERSION ? (rank ?? OLDEST) : versionId;
}

/** The rank with each digit inverted, so that the newest sorts first. */
export function orderOf(version: Pick<Version, 'versionId' | 'rank'>): string {
  return rankOf(version).replace(/./g, (digit) => (15 - Number.parseInt(digit, 16)).toString(16));
}

export const currentKey = (bucket: BucketRecord, key: string): string => objectKey(bucket.name, toByteString(key));
export const nullKey = (bucket: BucketRecord, key: string): string => nullVersionKey(bucket.name, toByteString(key));
export const historyKey = (bucket: BucketRecord, key: string, order: string): string =>
  `${versionSpace(bucket.name).prefix(toByteString(key))}\0${order}`;

/** The versions and delete markers of one key, newest first. Do not write while iterating. */
export function* versionsOf(reader: CatalogReader, bucket: BucketRecord, key: string): Iterable<Version> {
  const current = reader.get<ObjectRecord>(currentKey(bucket, key));
  if (current) yield current;
  if (bucket.versioning) yield* reader.scan<Version>(historyKey(bucket, key, ''), historyKey(bucket, key, END));
}

/** The named version, or else the latest. Either may be a delete marker. Throws InvalidArgument for a malformed id. */
export function findVersion(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  versionId?: string,
): Version | undefined {
  if (versionId !== undefined) checkVersionId(versionId);
  const current = reader.get<ObjectRecord>(currentKey(bucket, key));
  if (current && (versionId === undefined || versionId === current.versionId)) return current;
  if (!bucket.versioning) return undefined;
  if (versionId === undefined) {
    const [latest] = reader.scan<Version>(historyKey(bucket, key, ''), historyKey(bucket, key, END));
    return latest;
  }
  const order = versionId === NULL_VERSION ? reader.get<string>(nullKey(bucket, key)) : orderOf({ versionId });
  const version = order === undefined ? undefined : reader.get<Version>(historyKey(bucket, key, order));
  return version?.versionId === versionId ? version : undefined;
}

/** Whether a legal hold or a retention period protects this version at the time `now`. */
export function isLocked(version: Version, now: number): boolean {
  if (version.deleteMarker) return false;
  const { legalHold, retention } = version.settings;
  return legalHold === true || (retention !== undefined && retention.until > now);
}

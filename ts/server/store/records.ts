// What the catalog holds. Records are plain data and are replaced, never changed. Times are milliseconds since 1970.

export interface Account {
  id: string;
  displayName: string;
}

export type ChecksumAlgorithm = 'CRC32' | 'CRC32C' | 'CRC64NVME' | 'MD5' | 'SHA1' | 'SHA256' | 'SHA512';
export type ChecksumType = 'FULL_OBJECT' | 'COMPOSITE';

export interface Checksum {
  algorithm: ChecksumAlgorithm;
  type: ChecksumType;
  /** Base64; a composite one ends in `-N`. */
  value: string;
}

/** A stretch of one blob. */
export interface Extent {
  blob: string;
  offset: number;
  size: number;
}

export interface BlobRecord {
  /** How many extents in the catalog name this blob. The record goes when none does. */
  references: number;
  /** The bytes of a small blob. A large one is in Blobs. */
  bytes?: Uint8Array;
}

export interface BucketRecord {
  name: string;
  /** Tells this bucket from an earlier one of the same name. */
  id: string;
  owner: Account;
  region: string;
  createdAt: number;
  /** Unset until versioning is first configured. */
  versioning?: 'Enabled' | 'Suspended';
  /** Set once object lock is enabled, which cannot be undone. */
  objectLock?: { defaultRetention?: DefaultRetention };
}

export type RetentionMode = 'GOVERNANCE' | 'COMPLIANCE';

export interface DefaultRetention {
  mode: RetentionMode;
  unit: 'Days' | 'Years';
  count: number;
}

export interface Retention {
  mode: RetentionMode;
  until: number;
}

/** What the writer of an object chose for it. An upload carries this to the object it becomes. */
export interface ObjectSettings {
  owner: Account;
  /** Content-Type, the other stored HTTP headers and `x-amz-meta-*`, ready to be sent back. */
  headers: Record<string, string>;
  retention?: Retention;
  legalHold?: boolean;
}

/** Stored bytes and their digests. */
interface Data {
  size: number;
  /** Without quotes. */
  etag: string;
  checksum?: Checksum;
  extents: Extent[];
  modifiedAt: number;
}

interface VersionName {
  key: string;
  /** 32 hex digits that grow with each version of a key, or 'null' for one written without versioning. */
  versionId: string;
  /** For a null version written while versioning was suspended: the id that it would have had, which orders it. */
  rank?: string;
}

export interface DeleteMarker extends VersionName {
  deleteMarker: true;
  owner: Account;
  modifiedAt: number;
}

export type Version = ObjectRecord | DeleteMarker;

/** One version of an object. */
export interface ObjectRecord extends VersionName, Data {
  deleteMarker?: undefined;
  settings: ObjectSettings;
  /** How the object was put together, if by a multipart upload. */
  multipart?: { uploadId: string; parts: { number: number; size: number; checksum?: Checksum }[] };
}

export interface UploadRecord {
  key: string;
  id: string;
  initiatedAt: number;
  settings: ObjectSettings;
  checksum?: { algorithm: ChecksumAlgorithm; type: ChecksumType };
}

export interface PartRecord extends Data {
  number: number;
}

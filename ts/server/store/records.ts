// What the catalog holds. Records are plain data and are replaced, never changed. Times are milliseconds since 1970.

export interface Account {
  id: string;
  displayName: string;
}

export type ChecksumAlgorithm = 'CRC32' | 'CRC32C' | 'CRC64NVME' | 'SHA1' | 'SHA256';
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
}

/** What the writer of an object chose for it. An upload carries this to the object it becomes. */
export interface ObjectSettings {
  owner: Account;
  /** Content-Type, the other stored HTTP headers and `x-amz-meta-*`, ready to be sent back. */
  headers: Record<string, string>;
}

/** Stored bytes and their digests. */
export interface Data {
  size: number;
  /** Without quotes. */
  etag: string;
  checksum?: Checksum;
  extents: Extent[];
  modifiedAt: number;
}

/** One version of an object. */
export interface ObjectRecord extends Data {
  key: string;
  /** 'null' for an object written without versioning. */
  versionId: string;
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

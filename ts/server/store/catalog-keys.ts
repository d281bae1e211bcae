// The layout of the catalog. Buckets have at most 63 bytes and keys 1,024, so every entry fits the catalog's limit.
//
//   b/BUCKET                     BucketRecord
//   o/BUCKET/KEY                 ObjectRecord: the current version only, so a listing never meets an older one
//   v/BUCKET/KEY'\0ORDER         Version: older versions and all delete markers, newest first
//   n/BUCKET/KEY                 the ORDER of the key's null version, while that is under v/
//   u/BUCKET/KEY'\0UPLOAD        UploadRecord
//   p/UPLOAD/NUMBER              PartRecord
//   r/BLOB                       BlobRecord

/** Sorts after every byte of UTF-8, shifted or not: `prefix + END` bounds all that begins with `prefix`. */
export const END = '\xff';

/** Where the records of one kind in one bucket lie, in the order of their object keys. */
export interface KeySpace {
  /** What the catalog key of every record begins with whose object key begins with these bytes. */
  prefix(keyBytes: string): string;
  /** The lowest catalog key after all the records of exactly this object key. */
  after(keyBytes: string): string;
}

export const bucketKey = (name: string): string => `b/${name}`;
export const blobKey = (id: string): string => `r/${id}`;
export const objectKey = (bucket: string, keyBytes: string): string => `o/${bucket}/${keyBytes}`;
export const nullVersionKey = (bucket: string, keyBytes: string): string => `n/${bucket}/${keyBytes}`;
export const partKey = (uploadId: string, number: number): string => `p/${uploadId}/${String(number).padStart(5, '0')}`;

export function objectSpace(bucket: string): KeySpace {
  return { prefix: (bytes) => objectKey(bucket, bytes), after: (bytes) => `${objectKey(bucket, bytes)}\0` };
}

/**
 * For several records per object key, each at `prefix(key) + '\0' + suffix`. KEY' is the key with one added to each
 * byte. UTF-8 has no byte above 0xf4, so that keeps order and length, and frees \0 though keys may contain it.
 */
function sharedSpace(root: string): KeySpace {
  const prefix = (bytes: string): string =>
    root + bytes.replace(/./gs, (byte) => String.fromCharCode(byte.charCodeAt(0) + 1));
  return { prefix, after: (bytes) => `${prefix(bytes)}\x01` };
}

export const versionSpace = (bucket: string): KeySpace => sharedSpace(`v/${bucket}/`);
export const uploadSpace = (bucket: string): KeySpace => sharedSpace(`u/${bucket}/`);

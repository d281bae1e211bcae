import { randomBytes } from 'node:crypto';
import { invalidArgument, S3Error, toByteString } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { partKey, uploadSpace } from './catalog-keys.js';
import { newId } from './new-id.js';
import type { BucketRecord, PartRecord, UploadRecord } from './records.js';
import { type Page, type PageQuery, scanPage } from './scan-page.js';
import type { Change } from './store.js';

/** An id that sorts by age, then a part that cannot be guessed. */
const UPLOAD_ID = /^[0-9a-f]{48}$/;

const uploadKey = (bucket: BucketRecord, key: string, id: string): string =>
  `${uploadSpace(bucket.name).prefix(toByteString(key))}\0${id}`;

export function addUpload(change: Change, bucket: BucketRecord, fields: Omit<UploadRecord, 'id'>): UploadRecord {
  const upload = { ...fields, id: newId() + randomBytes(8).toString('hex') };
  change.put(uploadKey(bucket, upload.key, upload.id), upload);
  return upload;
}

export function findUpload(
  reader: CatalogReader,
  bucket: BucketRecord,
  key: string,
  id: string,
): UploadRecord | undefined {
  return UPLOAD_ID.test(id) ? reader.get(uploadKey(bucket, key, id)) : undefined;
}

/** Throws NoSuchUpload. */
export function requireUpload(reader: CatalogReader, bucket: BucketRecord, key: string, id: string): UploadRecord {
  const upload = findUpload(reader, bucket, key, id);
  if (!upload) throw new S3Error('NoSuchUpload', undefined, { UploadId: id });
  return upload;
}

/** Removes an upload with its parts. */
export function removeUpload(change: Change, bucket: BucketRecord, upload: UploadRecord): void {
  for (const part of [...partsOf(change, upload)]) {
    change.unrefer(part.extents);
    change.delete(partKey(upload.id, part.number));
  }
  change.delete(uploadKey(bucket, upload.key, upload.id));
}

/** Adds a part, or replaces the one of its number. Its extents must come from `change.refer`. */
export function storePart(change: Change, upload: UploadRecord, part: PartRecord): PartRecord {
  const key = partKey(upload.id, part.number);
  change.unrefer(change.get<PartRecord>(key)?.extents ?? []);
  change.put(key, part);
  return part;
}

/** The parts numbered above `after`, in order. */
export function partsOf(reader: CatalogReader, upload: UploadRecord, after = 0): Iterable<PartRecord> {
  return reader.scan(partKey(upload.id, Math.min(after, 10_000) + 1), partKey(upload.id, 10_002));
}

/** By key, and the uploads of one key by age. */
export function pageOfUploads(
  reader: CatalogReader,
  bucket: BucketRecord,
  query: PageQuery,
  idMarker?: string,
): Page<UploadRecord> {
  if (query.marker && idMarker && !UPLOAD_ID.test(idMarker)) {
    throw invalidArgument('upload-id-marker', idMarker, 'the id of an upload');
  }
  return scanPage(reader, uploadSpace(bucket.name), query, idMarker);
}

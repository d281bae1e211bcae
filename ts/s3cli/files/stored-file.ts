import type { ListedObject, ObjectInfo } from '../../storage/index.js';
import { hasGeneratedKey, type IdRecord, lastSegment } from './id-record.js';

/** An object and, if s3cli pushed it, the record of its ID. */
export interface StoredFile {
  object: ListedObject;
  record?: IdRecord;
}

/** A file that was looked up by itself, which tells more than a listing. */
export interface FoundFile extends StoredFile {
  object: ObjectInfo;
}

/** A file under `--json`. These fields are stable. An object that another tool wrote has no ID. */
export interface FileJson {
  id: string | null;
  key: string;
  name: string;
  size: number;
  etag: string;
  updatedAt: string;
}

/** The name that the file was pushed under, or else the last segment of its key. */
export function originalName({ object, record }: StoredFile): string {
  if (record && (hasGeneratedKey(record) || record.etag === object.etag)) return record.name;
  return lastSegment(object.key);
}

/** What people know a file by: a key that someone chose, or the name behind a generated one. */
export function labelOf({ object, record }: StoredFile): string {
  return record && hasGeneratedKey(record) ? record.name : object.key;
}

export function fileJson(file: StoredFile): FileJson {
  const { key, size, etag, lastModified } = file.object;
  return {
    id: file.record?.id ?? null,
    key,
    name: originalName(file),
    size,
    etag,
    updatedAt: lastModified.toISOString(),
  };
}

/** A file in a sentence. */
export function describeFile(file: StoredFile): string {
  return file.record ? `${file.record.id} (${labelOf(file)})` : file.object.key;
}

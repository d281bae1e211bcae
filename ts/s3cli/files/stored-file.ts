import type { ListedObject, ObjectInfo, ObjectStore } from '../../storage/index.js';
import { printable } from '../../text/index.js';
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

/** When the file's present content was stored. A move by s3cli does not change that. */
export function createdAt({ object, record }: StoredFile): string {
  return (record?.etag === object.etag && record.createdAt) || object.lastModified.toISOString();
}

/** A file under `-o short`: what names it in another command. */
export function shortName({ object, record }: StoredFile): string {
  return record?.id ?? printable(object.key);
}

/** All that the store knows of a file. It costs a request only for one that came from a listing. */
export async function infoOf(store: ObjectStore, { object }: StoredFile, signal?: AbortSignal): Promise<ObjectInfo> {
  return 'metadata' in object ? (object as ObjectInfo) : store.head(object.key, { signal });
}

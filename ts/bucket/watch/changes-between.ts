export interface IStorageObjectState {
  key: string;
  etag: string;
  size: number;
  lastModified: Date;
}

/** A deletion has no `size`, `etag` or `lastModified`. */
export interface IStorageChangeEvent {
  type: 'add' | 'modify' | 'delete';
  key: string;
  bucket: string;
  size?: number;
  /** In double quotes, as S3 sends it. */
  etag?: string;
  lastModified?: Date;
}

/** @deprecated The earlier name of `IStorageObjectState`. */
export type IS3ObjectState = IStorageObjectState;
/** @deprecated The earlier name of `IStorageChangeEvent`. */
export type IS3ChangeEvent = IStorageChangeEvent;

/** One complete listing, by key. */
export type Snapshot = Map<string, IStorageObjectState>;

/** Additions and modifications in listing order, then deletions. */
export function* changesBetween(before: Snapshot, after: Snapshot, bucket: string): Generator<IStorageChangeEvent> {
  for (const { key, size, etag, lastModified } of after.values()) {
    const old = before.get(key);
    if (old?.etag === etag && old.size === size && old.lastModified.getTime() === lastModified.getTime()) continue;
    yield { type: old ? 'modify' : 'add', key, size, etag: `"${etag}"`, lastModified: new Date(lastModified), bucket };
  }
  for (const key of before.keys()) {
    if (!after.has(key)) yield { type: 'delete', key, bucket };
  }
}

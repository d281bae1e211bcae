import type { ByteRange, HeadOptions, ResolvedRange, WriteConditions } from './provider.js';
import { quote, StorageError } from './storage-error.js';

function matches(condition: string, etag: string | undefined): boolean {
  return etag !== undefined && (condition === '*' || condition === etag);
}

export function preconditionFailed(key: string, conditions: HeadOptions, cause?: unknown): StorageError {
  const reason = conditions.ifMatch === undefined ? 'exists already' : `is not at etag ${quote(conditions.ifMatch)}`;
  return new StorageError('PreconditionFailed', `The object ${quote(key)} ${reason}.`, { key, cause });
}

export function checkReadConditions(key: string, etag: string, conditions: HeadOptions): void {
  const { ifMatch, ifNoneMatch } = conditions;
  if (ifMatch !== undefined && !matches(ifMatch, etag)) throw preconditionFailed(key, conditions);
  if (ifNoneMatch !== undefined && matches(ifNoneMatch, etag)) {
    throw new StorageError('NotModified', `The object ${quote(key)} has not changed.`, { key });
  }
}

export function hasConditions(conditions: WriteConditions): boolean {
  return conditions.ifMatch !== undefined || conditions.ifNoneMatch !== undefined;
}

/** `etag` is undefined when the key is free. */
export function checkWriteConditions(key: string, etag: string | undefined, conditions: WriteConditions): void {
  const { ifMatch, ifNoneMatch } = conditions;
  if (ifMatch !== undefined && !matches(ifMatch, etag)) throw preconditionFailed(key, conditions);
  if (ifNoneMatch !== undefined && etag !== undefined) throw preconditionFailed(key, {});
}

export function resolveRange(key: string, range: ByteRange, size: number): ResolvedRange {
  const start = 'suffix' in range ? Math.max(0, size - range.suffix) : range.start;
  if (start >= size) {
    throw new StorageError('InvalidRange', `The range lies outside ${quote(key)}, which has ${size} bytes.`, { key });
  }
  return { start, end: 'suffix' in range ? size - 1 : Math.min(range.end ?? size, size - 1) };
}

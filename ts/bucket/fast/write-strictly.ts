import { type ObjectStore, StorageError, type WriteConditions } from '../../storage/index.js';
import { printable } from '../../text/index.js';

/** A key in a named bucket. */
export interface Place {
  store: ObjectStore;
  bucket: string;
  key: string;
}

/**
 * Without `overwrite`, the write is given a condition, so that of racing writers exactly one wins. A store without
 * conditional writes is asked first instead, and a rival can come between the question and the write.
 */
export async function writeStrictly<T>(
  place: Place,
  overwrite: boolean | undefined,
  write: (conditions: WriteConditions) => Promise<T>,
): Promise<T> {
  const isConditional = !overwrite && place.store.capabilities.conditionalWrites;
  if (!overwrite && !isConditional && (await place.store.exists(place.key))) throw alreadyExists(place);
  try {
    return await write(isConditional ? { ifNoneMatch: '*' } : {});
  } catch (error) {
    const isTaken = isConditional && error instanceof StorageError && error.code === 'PreconditionFailed';
    throw isTaken ? alreadyExists(place, error) : error;
  }
}

export function alreadyExists({ key, bucket }: Place, cause?: unknown): StorageError {
  const message = `Object already exists at path '${key}' in bucket '${bucket}'. Set overwrite:true to replace it.`;
  return new StorageError('PreconditionFailed', printable(message), { key, cause });
}

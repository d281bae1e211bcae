import { StorageError, type StorageErrorCode } from '../../storage/index.js';
import { quotePath } from './paths.js';

export function hasCode(error: unknown, ...codes: StorageErrorCode[]): error is StorageError {
  return error instanceof StorageError && codes.includes(error.code);
}

/** A `catch` handler that turns these codes into undefined. */
export function ignoring(...codes: StorageErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
    return undefined;
  };
}

export function fileNotFound(key: string, where = 'at path'): StorageError {
  return new StorageError('NotFound', `File not found ${where} ${quotePath(key)}.`, { key });
}

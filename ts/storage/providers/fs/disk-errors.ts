import {
  type Attempt,
  invalidKey,
  type StorageError,
  type StorageErrorCode,
  toStorageError,
} from '../../storage-error.js';

const CODES: Record<string, StorageErrorCode> = {
  EACCES: 'AccessDenied',
  EPERM: 'AccessDenied',
  EROFS: 'AccessDenied',
  ENOSPC: 'NoSpace',
  EDQUOT: 'NoSpace',
  EFBIG: 'NoSpace',
  EMFILE: 'Unavailable',
  ENFILE: 'Unavailable',
  EBUSY: 'Unavailable',
};

const KEY_FAULTS: Record<string, string> = {
  ENAMETOOLONG: 'its path is too long for this disk',
  EILSEQ: 'this disk does not take one of its characters',
  EINVAL: 'this disk does not take its name',
  EXDEV: 'it lies on another device than the root',
};

/** The POSIX code of a file system's error. Some providers give it only at the start of the message. */
export function posixCode(error: unknown): string {
  const { code, message } = (error ?? {}) as { code?: unknown; message?: unknown };
  return typeof code === 'string' ? code : (/^E[A-Z]+(?=:)/.exec(String(message))?.[0] ?? '');
}

/** For `catch`: gives undefined for these codes, and throws any other error on. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.includes(posixCode(error))) throw error;
    return undefined;
  };
}

export const ignoreMissing = ignoring('ENOENT', 'ENOTDIR');

export function diskFailure(error: unknown, attempt: Attempt): StorageError {
  const code = posixCode(error);
  if (attempt.key !== undefined && KEY_FAULTS[code]) return invalidKey(attempt.key, KEY_FAULTS[code], error);
  // Windows does not replace a file that is open, as it is during a download, and says so as if a right were missing.
  const isInUse =
    process.platform === 'win32' && code === 'EPERM' && (error as NodeJS.ErrnoException).syscall === 'rename';
  return toStorageError(error, attempt, isInUse ? 'Unavailable' : CODES[code]);
}

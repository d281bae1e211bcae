import { constants } from 'node:os';
import { StorageError, type StorageErrorCode } from '../../storage/index.js';

const DESCRIPTIONS = {
  EACCES: 'permission denied',
  EBADF: 'bad file descriptor',
  EBUSY: 'resource busy or locked',
  EEXIST: 'file already exists',
  EINVAL: 'invalid argument',
  EIO: 'i/o error',
  EISDIR: 'illegal operation on a directory',
  ENAMETOOLONG: 'name too long',
  ENODEV: 'no such device',
  ENOENT: 'no such file or directory',
  ENOSPC: 'no space left on device',
  ENOTDIR: 'not a directory',
  ENOTEMPTY: 'directory not empty',
  ENOTSUP: 'operation not supported',
} as const;

export type FileErrorCode = keyof typeof DESCRIPTIONS;

/** A missing bucket is not ENOENT, which callers take for a missing file and carry on. */
const OF_STORE: Partial<Record<StorageErrorCode, FileErrorCode>> = {
  NotFound: 'ENOENT',
  NoSuchBucket: 'ENODEV',
  AccessDenied: 'EACCES',
  InvalidKey: 'EINVAL',
  InvalidArgument: 'EINVAL',
  InvalidConfig: 'EINVAL',
  NoSpace: 'ENOSPC',
  Unsupported: 'ENOTSUP',
  Locked: 'EBUSY',
  Closed: 'EBADF',
};

/** The call as `node:fs` would name it. */
export interface Call {
  syscall: string;
  path: string;
  dest?: string;
}

/** What the steps of an operation throw. `toFileError` adds the call that they belong to. */
export class Refusal extends Error {
  constructor(
    readonly code: FileErrorCode,
    reason = '',
  ) {
    super(reason);
  }
}

/** Gives refusals and the store's failures the fields and wording of Node's errors. Anything else stays as it is. */
export function toFileError(error: unknown, call: Call): unknown {
  const isOfStore = error instanceof StorageError;
  if (!isOfStore && !(error instanceof Refusal)) return error;
  const code = isOfStore ? (OF_STORE[error.code] ?? 'EIO') : error.code;
  const paths = call.dest === undefined ? `'${call.path}'` : `'${call.path}' -> '${call.dest}'`;
  const message = `${code}: ${DESCRIPTIONS[code]}, ${call.syscall} ${paths}${error.message && `: ${error.message}`}`;
  const result = new Error(message, isOfStore ? { cause: error } : undefined);
  return Object.assign(result, { errno: -constants.errno[code], code }, call);
}

import { constants } from 'node:os';

const DESCRIPTIONS = {
  EEXIST: 'file already exists',
  EINVAL: 'invalid argument',
  EISDIR: 'illegal operation on a directory',
  ELOOP: 'too many symbolic links encountered',
  ENAMETOOLONG: 'name too long',
  ENOENT: 'no such file or directory',
  ENOTDIR: 'not a directory',
  ENOTEMPTY: 'directory not empty',
} as const;

export type TPosixCode = keyof typeof DESCRIPTIONS;

/** An error with the fields and the wording of those that `node:fs` throws. */
export function posixError(code: TPosixCode, syscall: string, path: string, dest?: string): NodeJS.ErrnoException {
  const paths = dest === undefined ? `'${path}'` : `'${path}' -> '${dest}'`;
  const error = new Error(`${code}: ${DESCRIPTIONS[code]}, ${syscall} ${paths}`);
  return Object.assign(error, { errno: -constants.errno[code], code, syscall, path }, dest !== undefined && { dest });
}

/** Node refuses such a path before it looks at the disk. */
export function refuseNullByte(path: string): void {
  if (!path.includes('\0')) return;
  const error = new TypeError(`A path must not hold a null byte: ${JSON.stringify(path)}`);
  throw Object.assign(error, { code: 'ERR_INVALID_ARG_VALUE' });
}

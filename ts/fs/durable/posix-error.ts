const MEANINGS = {
  ENOENT: 'no such file or directory',
  ENOTDIR: 'not a directory',
  EISDIR: 'illegal operation on a directory',
  ELOOP: 'too many symbolic links encountered',
  EEXIST: 'file already exists',
  EINVAL: 'not a regular file',
};

/** An error in Node's form, for what is found out before the system is asked to do it. */
export function posixError(code: keyof typeof MEANINGS, action: string, path: string): Error {
  return Object.assign(new Error(`${code}: ${MEANINGS[code]}, ${action} '${path}'`), { code, path });
}

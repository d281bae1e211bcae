/** What a file system says of a name that is too long, or of a file and a folder that want the same name. */
const NAME_ERRORS = new Set(['ENAMETOOLONG', 'ENOTDIR', 'EISDIR', 'EEXIST']);

/** An empty, `.` or `..` part, a backslash or a control character. */
const NOT_A_PLAIN_PATH = /(^|\/)\.{0,2}(\/|$)|[\\\p{Cc}]/u;

const MAX_NAME_BYTES = 255;

/**
 * Whether a write that threw is a plugin's way to refuse the key. Its errors carry no code of ours, so this holds for
 * keys that many backends cannot store. For any other key, a throw is a failure.
 */
export function refusesKey(key: string, error: unknown): boolean {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  return NAME_ERRORS.has(code ?? '') || NOT_A_PLAIN_PATH.test(key) || Buffer.byteLength(key) > MAX_NAME_BYTES;
}

import { lstat, readFile } from 'node:fs/promises';
import { decodeText } from '../../../text/index.js';

const MAX_BYTES = 2 ** 20;

/** The text of a small file that describes another, or undefined if there is none. Throws if it cannot be read. */
export async function readSidecar(path: string): Promise<string | undefined> {
  const found = await lstat(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENAMETOOLONG') return undefined;
    throw error;
  });
  if (!found) return undefined;
  if (!found.isFile()) throw new Error('it is not a regular file');
  if (found.size > MAX_BYTES) throw new Error('it is larger than 1 MiB');
  return decodeText(await readFile(path));
}

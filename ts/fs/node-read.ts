import fs from 'node:fs';
import { promisify } from 'node:util';
import { errorCode } from './error-code.js';
import { close, open } from './node-low-level.js';
import { statIfThere } from './node-stats.js';
import { posixError } from './posix-error.js';

const SMALL_FILE_BYTES = 512 * 1024;
/** Takes the byte that shows a file to be longer than expected. */
const ONE_MORE = Buffer.alloc(1);
const readv = promisify(fs.readv);

export async function readWhole(path: string, encoding: BufferEncoding | undefined): Promise<Buffer | string> {
  const stats = await statIfThere(path).catch(() => undefined);
  if (stats?.isFile() && stats.size <= SMALL_FILE_BYTES) {
    const bytes = await readExactly(path, stats.size);
    if (bytes) return encoding ? bytes.toString(encoding) : bytes;
  }
  try {
    return await fs.promises.readFile(path, { encoding });
  } catch (error) {
    // Node leaves the path out of this one.
    throw errorCode(error) === 'EISDIR' ? posixError('EISDIR', 'read', path) : error;
  }
}

/** One trip through the thread pool, where `readFile` makes four. Undefined if the file is not of that size after all. */
async function readExactly(path: string, size: number): Promise<Buffer | undefined> {
  if (size === 0) return undefined;
  const descriptor = await open(path, 'r');
  try {
    const buffer = Buffer.allocUnsafeSlow(size);
    const { bytesRead } = await readv(descriptor, [buffer, ONE_MORE], 0);
    return bytesRead === size ? buffer : undefined;
  } finally {
    await close(descriptor);
  }
}

import { constants } from 'node:os';
import { S3Error } from '../../protocol/index.js';

const NO_ROOM = ['ENOSPC', 'EDQUOT', 'EFBIG'] as const;

/** Node names the cause of a failure. LMDB numbers it, and reports a write that only partly fitted as EIO. */
export function isOutOfRoom(error: unknown): boolean {
  const code = (error as { code?: unknown } | undefined)?.code;
  if (typeof code !== 'number') return NO_ROOM.some((name) => name === code);
  // ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.
  if (process.platform === 'win32') return code === 39 || code === 112;
  return code === constants.errno.EIO || NO_ROOM.some((name) => constants.errno[name] === code);
}

/** What to throw for a failed write: the client is told of a full disk, and anything else is an internal error. */
export function diskError(error: unknown): unknown {
  if (!isOutOfRoom(error)) return error;
  const message = "The server's disk is full or cannot be written, so nothing was stored. Make room and try again.";
  return new S3Error('ServiceUnavailable', message);
}

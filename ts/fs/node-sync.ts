import fs from 'node:fs/promises';
import { errorCode } from './error-code.js';

/** What a file system answers when it has no way to flush a directory. */
const CANNOT_SYNC = new Set(['EINVAL', 'ENOTSUP']);

export async function syncPath(path: string, flags: string): Promise<void> {
  const handle = await fs.open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Does nothing where a directory cannot be flushed: on Windows, and on some mounts. */
export async function syncDirectory(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  await syncPath(path, 'r').catch((error) => {
    if (!CANNOT_SYNC.has(errorCode(error) ?? '')) throw error;
  });
}

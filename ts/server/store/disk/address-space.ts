import { readFileSync, statSync } from 'node:fs';
import { S3Error } from '../../protocol/index.js';

/** For what one commit adds to the file, and what the rest of the process maps meanwhile. */
const MARGIN_BYTES = 128 * 2 ** 20;

/** Undefined where /proc gives no number. */
function readProc(file: string, pattern: RegExp): number | undefined {
  try {
    const digits = pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1];
    return digits === undefined ? undefined : Number(digits);
  } catch {
    return undefined;
  }
}

/** In bytes, as `ulimit -v` sets it on Linux. Undefined without one. */
export function addressSpaceLimit(): number | undefined {
  return process.platform === 'linux' ? readProc('limits', /^Max address space +(\d+)/m) : undefined;
}

/**
 * lmdb grows a file by mapping twice its size beside the old map. It overlooks a failure of that, and goes on to take
 * other memory of the process for pages. So this throws while there is still time.
 */
export function checkRoomToGrow(path: string): void {
  const used = 1024 * (readProc('status', /^VmSize:\s+(\d+) kB/m) ?? 0);
  if (used + 2 * statSync(path).size + MARGIN_BYTES <= (addressSpaceLimit() ?? Number.POSITIVE_INFINITY)) return;
  const message = 'The server is running out of address space, so nothing was stored. Raise its limit (ulimit -v).';
  throw new S3Error('ServiceUnavailable', message);
}

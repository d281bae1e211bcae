import { renameSync } from 'node:fs';
import { codeOf } from './cli-error.js';

const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const PAUSES_MS = [5, 10, 20, 40, 80, 160, 320, 640];

/**
 * Windows refuses a rename while another program has either file open, as a virus scanner has every new file for a
 * moment, so there it is tried for about a second. It blocks, because a sync lets nothing between a check and its rename.
 */
export function renamePatiently(from: string, to: string): void {
  for (const pause of process.platform === 'win32' ? PAUSES_MS : []) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (!IN_USE.includes(codeOf(error) ?? '')) throw error;
    }
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  }
  renameSync(from, to);
}

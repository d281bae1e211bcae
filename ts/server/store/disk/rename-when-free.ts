import { rename } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';

const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const ATTEMPTS = 20;

/** Windows refuses to rename a file that a virus scanner has open, as it often has one that was just written. */
export async function renameWhenFree(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await rename(from, to);
    } catch (error) {
      const isInUse = process.platform === 'win32' && IN_USE.includes((error as NodeJS.ErrnoException).code ?? '');
      if (!isInUse || attempt === ATTEMPTS) throw error;
      await setTimeout(attempt * 10);
    }
  }
}

import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm, statfs, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

const RESERVE_BYTES = 2 ** 20;

/** Room set aside in a file. LMDB copies the pages it changes, so without this a full disk would refuse deletes too. */
export class Reserve {
  #isHeld: boolean;

  constructor(private readonly path: string) {
    this.#isHeld = existsSync(path);
  }

  get isHeld(): boolean {
    return this.#isHeld;
  }

  /** Sets the room aside if as much again is left over. Never rejects. */
  async take(): Promise<void> {
    try {
      const { bavail, bsize } = await statfs(dirname(this.path));
      if (bavail * bsize < 2 * RESERVE_BYTES) return;
      // Random, so that a file system that compresses gives it the room too.
      await writeFile(this.path, randomBytes(RESERVE_BYTES));
      this.#isHeld = true;
    } catch {
      await this.spend();
    }
  }

  /** Never rejects. */
  async spend(): Promise<void> {
    this.#isHeld = false;
    await rm(this.path, { force: true }).catch(() => {});
  }
}

import { randomUUID } from 'node:crypto';
import type { Stats } from 'node:fs';
import { lstat, readdir, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const PARTIAL = /(^|\/)\.s3cli-[\da-f-]{36}\.part$/;
const ABANDONED_AFTER_MS = 3_600_000;

/** Where a download is written until it is whole. */
export function partialBeside(path: string): string {
  return join(dirname(path), `.s3cli-${randomUUID()}.part`);
}

/** Whether a name, or a path with `/`, is that of a download that is under way or was killed. */
export function isPartial(path: string): boolean {
  return PARTIAL.test(path);
}

/** A download that is under way is written to all the time. */
export function isAbandoned({ mtimeMs }: Stats): boolean {
  return Date.now() - mtimeMs > ABANDONED_AFTER_MS;
}

/** Removes what killed downloads left beside a path. */
export async function sweepPartials(path: string): Promise<void> {
  for (const name of (await readdir(dirname(path)).catch(() => [])).filter(isPartial)) {
    const partial = join(dirname(path), name);
    const stats = await lstat(partial).catch(() => undefined);
    if (stats && isAbandoned(stats)) await unlink(partial).catch(() => {});
  }
}

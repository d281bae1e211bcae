import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

/** The sizes of a store's blob files. */
export function blobFiles(directory: string): number[] {
  const root = join(directory, '.tstest-kit/blobs');
  try {
    const files = readdirSync(root).flatMap((name) => readdirSync(join(root, name)).map((id) => join(root, name, id)));
    return files.map((file) => statSync(file).size);
  } catch (error) {
    // Something was removed under our feet.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT' && statSync(root)) return blobFiles(directory);
    throw error;
  }
}

/** Files are removed in the background, and nothing announces that. */
export async function reachBlobFiles(directory: string, count: number) {
  while (blobFiles(directory).length !== count) await setTimeout(5);
}

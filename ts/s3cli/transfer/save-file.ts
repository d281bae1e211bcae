import { randomUUID } from 'node:crypto';
import { link, lstat, mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { CliError, codeOf } from '../cli-error.js';

export interface SaveOptions {
  overwrite: boolean;
  signal?: AbortSignal;
}

/**
 * Writes a file that appears whole or not at all. `source` is called only once the path is known to be free.
 * A symbolic link at the path counts as an existing file, and is replaced rather than followed.
 */
export async function saveFile(
  path: string,
  source: () => AsyncIterable<Uint8Array>,
  { overwrite, signal }: SaveOptions,
): Promise<void> {
  const existing = await lstat(path).catch(() => undefined);
  if (existing && !existing.isFile() && !existing.isSymbolicLink()) {
    throw new CliError('FileExists', 'A folder or device is in the way', {
      details: { Path: path },
      help: 'Choose another path with --output, or "--output -" for stdout',
    });
  }
  if (existing && !overwrite) throw alreadyExists(path);

  await mkdir(dirname(path), { recursive: true });
  const partial = join(dirname(path), `.s3cli-${randomUUID()}.part`);
  try {
    // A private file stays private when it is replaced.
    const mode = existing?.isFile() ? existing.mode & 0o777 : undefined;
    await writeFile(partial, source(), { flag: 'wx', flush: true, mode, signal });
    await (overwrite ? rename(partial, path) : publish(partial, path));
  } finally {
    await rm(partial, { force: true });
  }
}

/** Unlike a rename, a hard link fails if a file has appeared in the meantime. */
async function publish(partial: string, path: string): Promise<void> {
  try {
    await link(partial, path).catch(async (error: unknown) => {
      if (codeOf(error) === 'EEXIST') throw error;
      // FAT and many network drives have no hard links: claim the name, then move over the claim.
      await (await open(path, 'wx')).close();
      await rename(partial, path);
    });
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? alreadyExists(path) : error;
  }
}

function alreadyExists(path: string): CliError {
  return new CliError('FileExists', 'The file already exists', {
    details: { Path: path },
    help: 'Pass --force to overwrite it, or choose another path with --output',
  });
}

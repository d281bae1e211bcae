import { createHash } from 'node:crypto';
import type { ISmartFsFileAccess } from '../provider.js';
import type { IDirectoryEntry, IListOptions } from '../types.js';
import { refusal } from './refusal.js';

/** A file up to this size is read whole and ahead of its turn. Larger ones are streamed in chunks of this size. */
const CHUNK_BYTES = 512 * 1024;
const READ_AHEAD = 16;

/**
 * The value is a stored format shared with @push.rocks/smartfs 1: for each file, in the order of `localeCompare`,
 * its path without the first `root.length + 1` characters, a zero byte, and its content.
 */
export async function treeHash(
  provider: ISmartFsFileAccess,
  root: string,
  listing: IListOptions,
  algorithm = 'sha256',
): Promise<string> {
  const hash = hashNamed(algorithm);
  const entries = await provider.listDirectory(root, listing);
  const files = entries.filter((entry) => entry.isFile).sort((a, b) => a.path.localeCompare(b.path));

  const readIfSmall = async ({ path, stats }: IDirectoryEntry): Promise<Buffer | string | undefined> => {
    const isLarge =
      provider.capabilities.supportsStreaming && (stats ?? (await provider.fileStat(path))).size > CHUNK_BYTES;
    return isLarge ? undefined : await provider.readFile(path);
  };
  const ahead: ReturnType<typeof readIfSmall>[] = [];
  let started = 0;
  for (const { path } of files) {
    while (ahead.length < READ_AHEAD && started < files.length) {
      const reading = readIfSmall(files[started++] as IDirectoryEntry);
      // A failure is thrown when that file's turn comes.
      reading.catch(() => {});
      ahead.push(reading);
    }
    hash.update(`${path.slice(root.length + 1)}\0`);
    const content = await ahead.shift();
    if (content !== undefined) hash.update(content);
    else
      for await (const chunk of await provider.createReadStream(path, { chunkSize: CHUNK_BYTES })) hash.update(chunk);
  }
  return hash.digest('hex');
}

function hashNamed(algorithm: string): ReturnType<typeof createHash> {
  try {
    return createHash(algorithm);
  } catch {
    throw refusal('EINVAL', `the digest '${algorithm}' is not supported. Give treeHash one from crypto.getHashes().`);
  }
}

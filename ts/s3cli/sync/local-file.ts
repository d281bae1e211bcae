import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, openSync, read, readFileSync, type Stats } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf } from '../cli-error.js';
import { changedMeanwhile } from './sync-errors.js';

/** A file as it was at one moment. */
export interface LocalFile {
  /** Below the folder, with `/` between names. */
  path: string;
  size: number;
  /** Size, times and inode. */
  stamp: string;
  /** The file was old enough that any later edit changes its stamp. Otherwise only the content can tell. */
  settled: boolean;
  /** SHA-256 in base64url, once it is known. */
  hash?: string;
}

/** FAT keeps times in steps of two seconds. */
const SETTLING_MS = 3000;
const CHUNK_BYTES = 1024 * 1024;
/** A link or a pipe that has taken the file's place is neither followed nor waited for. */
const FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);

export function stampOf({ size, mtimeMs, ctimeMs, ino }: Stats): string {
  // A template would keep each of its pieces alive, for every file of the tree.
  return [size, mtimeMs, ctimeMs, ino].join(':');
}

export function localFile(path: string, stats: Stats): LocalFile {
  const settled = Math.max(stats.mtimeMs, stats.ctimeMs) < Date.now() - SETTLING_MS;
  return { path, size: stats.size, stamp: stampOf(stats), settled };
}

/**
 * Hashes the file at `location` as it is now, and gives the bytes of a small one. Those are read synchronously: four
 * trips to the thread pool cost several times more than the read.
 */
export async function readLocal(
  location: string,
  path: string,
  signal?: AbortSignal,
): Promise<{ file: Required<LocalFile>; bytes?: Buffer }> {
  const fd = open(location, path);
  try {
    const stats = fstatSync(fd);
    if (!stats.isFile()) throw changedMeanwhile(path);
    const file = localFile(path, stats);
    const hash = createHash('sha256');
    const bytes = stats.size <= CHUNK_BYTES ? readFileSync(fd) : undefined;
    if (bytes) hash.update(bytes);
    else for await (const chunk of chunksOf(fd, signal)) hash.update(chunk);
    if (stampOf(fstatSync(fd)) !== file.stamp) throw changedMeanwhile(path);
    return { file: { ...file, hash: hash.digest('base64url') }, bytes };
  } finally {
    closeSync(fd);
  }
}

/** A file's bytes. If they no longer have its hash, this throws in place of ending, so an upload of them fails. */
export async function* checkedBytes(location: string, file: Required<LocalFile>): AsyncGenerator<Uint8Array> {
  const fd = open(location, file.path);
  try {
    const hash = createHash('sha256');
    for await (const chunk of chunksOf(fd)) {
      hash.update(chunk);
      yield Buffer.from(chunk);
    }
    if (hash.digest('base64url') !== file.hash) throw changedMeanwhile(file.path);
  } finally {
    closeSync(fd);
  }
}

/** Each chunk is overwritten by the next. */
async function* chunksOf(fd: number, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, fstatSync(fd).size + 1));
  for (;;) {
    signal?.throwIfAborted();
    const { bytesRead } = await promisify(read)(fd, buffer, 0, buffer.length, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

function open(location: string, path: string): number {
  try {
    return openSync(location, FLAGS);
  } catch (error) {
    throw ['ENOENT', 'ELOOP'].includes(codeOf(error) ?? '') ? changedMeanwhile(path) : error;
  }
}

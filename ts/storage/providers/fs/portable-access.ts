import type { IEntryStats, ILowLevelAccess, IOpenFile, ISmartFsFileAccess } from '../../../fs/index.js';
import { collect, concat } from '../../collect.js';
import { ignoreMissing, ignoring } from './disk-errors.js';

const WHOLE_READ_BYTES = 1024 * 1024;

/**
 * The low-level steps for a provider that lacks them, made of its ordinary methods. They are not atomic, cannot
 * see links or spelling, and do not tell two writes apart; `Root.isNative` is false so that callers make up for it.
 */
export function portableAccess(files: ISmartFsFileAccess): ILowLevelAccess {
  const lookUp = async (path: string): Promise<IEntryStats | undefined> => {
    const isDirectory = await files.directoryExists(path);
    if (!isDirectory && !(await files.fileExists(path))) return undefined;
    const stats = await (isDirectory ? files.directoryStat(path) : files.fileStat(path)).catch(ignoreMissing);
    if (!stats) return undefined;
    const kind = isDirectory ? 'directory' : stats.isFile ? 'file' : 'other';
    return { kind, size: stats.size, modified: BigInt(stats.mtime.getTime()) * 1_000_000n, id: '0' };
  };
  /** An entry of the folder that was last found full. Without it, deleting N files would list their folder N times. */
  let witness: { folder: string; path: string } | undefined;
  return {
    realPathFixesCase: false,
    realPath: async (path) => ((await lookUp(path)) ? path : undefined),
    lookUp,

    async openFile(path) {
      const stats = await lookUp(path);
      if (stats?.kind !== 'file') return undefined;
      if (stats.size > WHOLE_READ_BYTES && files.capabilities.supportsStreaming) {
        return openStream(stats, await files.createReadStream(path));
      }
      const bytes = Buffer.from(await files.readFile(path));
      return {
        stats,
        read: async (at, length) => new Uint8Array(bytes.subarray(at, at + length)),
        close: async () => {},
      };
    },

    async createFile(path, content) {
      try {
        if (ArrayBuffer.isView(content)) await files.writeFile(path, Buffer.from(content));
        else if (files.capabilities.supportsStreaming) await writeStream(await files.createWriteStream(path), content);
        else await files.writeFile(path, Buffer.from((await collect(content)).buffer));
        const stats = await lookUp(path);
        if (!stats) throw new Error(`The ${files.name} file system lost ${path} as soon as it was written.`);
        return stats;
      } catch (error) {
        await files.deleteFile(path).catch(ignoreMissing);
        throw error;
      }
    },

    renameFile: (from, to) => files.moveFile(from, to, { overwrite: true }),

    async removeEmptyDirectory(path) {
      if (witness?.folder === path && (await files.fileExists(witness.path))) return false;
      if (!(await files.directoryExists(path))) return false;
      const entries = await files.listDirectory(path);
      if (entries.length > 0) {
        // From the middle, so that it lasts whichever end the deleting starts at.
        witness = { folder: path, path: files.joinPath(path, entries[entries.length >> 1].name) };
        return false;
      }
      // Never recursive: another program may have just put a file there. Some providers cannot remove it otherwise.
      await files.deleteDirectory(path, { recursive: false }).catch(ignoring('ENOTEMPTY', 'EISDIR', 'ERR_FS_EISDIR'));
      return !(await files.directoryExists(path));
    },

    syncDirectory: () => Promise.reject(new Error(`The ${files.name} file system cannot flush a directory.`)),
  };
}

async function writeStream(stream: WritableStream<Uint8Array>, content: AsyncIterable<Uint8Array>): Promise<void> {
  const writer = stream.getWriter();
  try {
    for await (const chunk of content) await writer.write(new Uint8Array(chunk));
  } finally {
    // Closed and not aborted on failure too, so that the file is at rest before it is deleted.
    await writer.close();
  }
}

/** Reads the first chunk at once, since a provider may open the file only then. */
async function openStream(stats: IEntryStats, stream: ReadableStream<Uint8Array>): Promise<IOpenFile> {
  const reader = stream.getReader();
  let chunk = (await reader.read()).value;
  let chunkStart = 0;
  return {
    stats,
    async read(position, length) {
      const pieces: Uint8Array[] = [];
      while (chunk) {
        pieces.push(chunk.subarray(Math.max(0, position - chunkStart), position + length - chunkStart));
        if (chunkStart + chunk.length >= position + length) break;
        chunkStart += chunk.length;
        if (chunkStart <= position) pieces.length = 0;
        chunk = (await reader.read()).value;
      }
      return concat(pieces);
    },
    close: () => reader.cancel(),
  };
}

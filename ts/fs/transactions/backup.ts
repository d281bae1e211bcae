import { errorCode } from '../error-code.js';
import type { ISmartFsFileAccess } from '../provider.js';
import type { ITransactionOperation } from '../types.js';

export type TBackup = NonNullable<ITransactionOperation['backup']>;

/** Above this size a file's earlier content is kept in a file beside it. */
const MAX_BYTES_IN_MEMORY = 8 * 1024 * 1024;

/** How many more bytes of content may be read into memory. */
export interface IAllowance {
  bytes: number;
}

export function newAllowance(): IAllowance {
  return { bytes: 8 * MAX_BYTES_IN_MEMORY };
}

/** Whether an error has one of the POSIX codes, which a custom provider may give only in its message. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  const code = errorCode(error) ?? (error instanceof Error ? /\bE[A-Z]{3,}\b/.exec(error.message)?.[0] : undefined);
  return codes.includes(code ?? '');
}

export function unlessMissing(error: unknown): undefined {
  if (hasCode(error, 'ENOENT', 'ENOTDIR', 'ELOOP')) return undefined;
  throw error;
}

/** What is at a path now, following links. With an allowance, a small, readable file comes with its content. */
export async function takeBackup(files: ISmartFsFileAccess, path: string, allowance?: IAllowance): Promise<TBackup> {
  const stats = await files.fileStat(path).catch((error) => {
    return hasCode(error, 'EISDIR') ? files.directoryStat(path) : unlessMissing(error);
  });
  if (!stats) return { existed: false };
  if (!allowance || !stats.isFile || stats.size > Math.min(allowance.bytes, MAX_BYTES_IN_MEMORY))
    return { existed: true, stats };
  allowance.bytes -= stats.size;
  try {
    const content = await files.readFile(path, { encoding: 'buffer' });
    return { existed: true, stats, content: Buffer.from(content) };
  } catch (error) {
    // Such a file can still be deleted or moved.
    if (hasCode(error, 'EACCES')) return { existed: true, stats };
    return unlessMissing(error) ?? { existed: false };
  }
}

/** Makes a path what the backup says, from `keptAt` if the content is there. Leaves alone what is already so. */
export async function restoreBackup(
  files: ISmartFsFileAccess,
  path: string,
  backup: TBackup,
  keptAt?: string,
): Promise<void> {
  if (!backup.existed) {
    // A write through a dangling link made the link's target, and the link itself stays.
    const made = files.lowLevel ? await files.lowLevel.realPath(path) : path;
    if (made !== undefined && (await files.fileExists(made))) await files.deleteFile(made);
    return;
  }
  if (backup.stats && !backup.stats.isFile) return;
  if (!backup.content && !keptAt) throw new Error('its earlier content was not kept');
  const now = await takeBackup(files, path, backup.content && newAllowance());
  const mode = files.capabilities.supportsPermissions && backup.stats ? backup.stats.mode & 0o7777 : undefined;
  const setMode = async (): Promise<void> => {
    if (mode !== undefined) await files.lowLevel?.setMode?.(path, mode);
  };
  const modeDiffers = mode !== undefined && now.stats !== undefined && (now.stats.mode & 0o7777) !== mode;
  if (!modeDiffers && now.content && backup.content?.equals(now.content)) return;
  // The mode comes first, since a copy may have made the file read-only.
  if (modeDiffers) await (files.lowLevel?.setMode ? setMode() : files.deleteFile(path));
  if (backup.content) await files.writeFile(path, backup.content, { mode });
  else if (keptAt) await files.copyFile(keptAt, path, { preserveTimestamps: true });
  if (!now.existed) await setMode();
}

import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { decodeText } from '../../text/index.js';
import { codeOf } from '../cli-error.js';
import { configError } from './config-error.js';

export const MAX_BYTES = 2 ** 20;

export interface TextFile {
  text: string;
  bytes: Buffer;
  /** Its group or everyone has some right to it. Windows keeps no such bits. */
  openToOthers: boolean;
}

const PROBLEMS: Record<string, string> = { EISDIR: 'it is a folder', EACCES: 'this user may not read it' };

/** Reads a file of settings in UTF-8 or UTF-16, or a pipe. Yields undefined where there is none. */
export function readTextFile(file: string): TextFile | undefined {
  const buffer = Buffer.allocUnsafe(MAX_BYTES + 1);
  let length = 0;
  let openToOthers: boolean;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const stats = fstatSync(descriptor);
    openToOthers = process.platform !== 'win32' && stats.isFile() && (stats.mode & 0o077) !== 0;
    for (let count = 1; count > 0 && length < buffer.length; length += count) {
      count = readSync(descriptor, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    const code = codeOf(error) ?? '';
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw configError(`The file cannot be read: ${PROBLEMS[code] ?? code}`, 'Check the path and its permissions', {
      File: file,
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length > MAX_BYTES) {
    throw configError('A file of settings may have at most 1 MiB', 'Check that this is the right file', { File: file });
  }
  const bytes = buffer.subarray(0, length);
  // Lone and doubled CRs come from line endings that were converted badly.
  const text = decodeText(bytes).replace(/\r+\n?/g, (ending) =>
    ending.endsWith('\n') ? '\r\n' : '\n'.repeat(ending.length),
  );
  // A comment in another encoding does no harm.
  const undecoded = text.split('\n').findIndex((line) => /[\ufffd\0]/.test(line) && !/^[ \t]*[#;]/.test(line));
  if (undecoded >= 0) {
    throw configError('The file is not in UTF-8 or UTF-16', 'Save it as UTF-8', {
      File: file,
      Line: `${undecoded + 1}`,
    });
  }
  return { text, bytes, openToOthers };
}

export function openFileWarning(file: string): string {
  return `${file} holds secrets and is open to other users. Run "chmod 600" on it.`;
}

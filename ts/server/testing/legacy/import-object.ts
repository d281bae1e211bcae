import { stat } from 'node:fs/promises';
import { S3Error } from '../../protocol/index.js';
import type { ObjectSettings } from '../../store/index.js';
import { type DirectWriter, fileSource, UnreadableFile } from '../direct-writer.js';
import { readSidecar } from './read-sidecar.js';

export const OBJECT_SUFFIX = '._storage_object';
export const METADATA_SUFFIX = '.metadata.json';
export const MD5_SUFFIX = '.md5';

const DEFAULT_HEADERS = { 'content-type': 'application/octet-stream' };

/** Tells of a problem with the object's file, or with the one beside it that has this suffix. */
type Complain = (suffix: string, problem: string) => void;

/** On Windows, a character that no file name may have is written as `&` and its code in hex. */
export function keyOfFile(name: string): string {
  const key = name.slice(0, -OBJECT_SUFFIX.length);
  if (process.platform !== 'win32') return key;
  return key.replace(/&(3[acef]|22|2a|5c|7c)/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Says whether the object was imported. It rejects only if the store cannot be written. */
export async function importObject(
  writer: DirectWriter,
  key: string,
  path: string,
  complain: Complain,
): Promise<boolean> {
  try {
    const plain = writer.settingsFor(key, DEFAULT_HEADERS);
    const { size, mtimeMs } = await stat(path).catch((cause: Error) => {
      throw new UnreadableFile(cause.message);
    });
    const settings = (await readSettings(writer, key, path, complain)) ?? plain;
    const recorded = await readEtag(path, complain);
    const received = await writer.receive(fileSource(path, size));
    try {
      // The ETag of a multipart object is no MD5 of its bytes, and sync tools have remembered it.
      if (recorded?.includes('-')) received.etag = recorded;
      else if (recorded && recorded !== received.etag) {
        complain(
          '',
          `may be damaged: its MD5 is ${received.etag}, but ${recorded} was recorded. It was imported as it is.`,
        );
      }
      await writer.commit(key, received, settings, Math.floor(mtimeMs));
    } finally {
      received.content.release();
    }
    return true;
  } catch (error) {
    if (!(error instanceof UnreadableFile || error instanceof S3Error)) throw error;
    complain('', `was not imported: ${error.message}`);
    return false;
  }
}

async function readSettings(
  writer: DirectWriter,
  key: string,
  path: string,
  complain: Complain,
): Promise<ObjectSettings | undefined> {
  try {
    const text = await readSidecar(path + METADATA_SUFFIX);
    if (text === undefined) return undefined;
    const parsed: unknown = JSON.parse(text);
    if (typeof parsed !== 'object' || !parsed || Array.isArray(parsed)) throw new Error('it is not a JSON object');
    const headers: Record<string, string> = { ...DEFAULT_HEADERS };
    for (const [name, value] of Object.entries(parsed)) {
      const isKept = /^(x-amz-meta-|(cache-control|content-(type|encoding|disposition|language)|expires)$)/i.test(name);
      if (isKept && typeof value !== 'object') headers[name.toLowerCase()] = String(value);
      else if (value !== null && !/^(content-(length|md5)|etag|last-modified)$/i.test(name)) {
        complain(METADATA_SUFFIX, `has the field "${name}", which was not imported.`);
      }
    }
    return writer.settingsFor(key, headers);
  } catch (error) {
    complain(METADATA_SUFFIX, `is damaged, so its object has no metadata: ${(error as Error).message}`);
    return undefined;
  }
}

async function readEtag(path: string, complain: Complain): Promise<string | undefined> {
  try {
    const text = await readSidecar(path + MD5_SUFFIX);
    if (text === undefined) return undefined;
    const etag = /^"?([0-9a-f]{32}(?:-\d{1,5})?)"?$/.exec(text.trim().toLowerCase())?.[1];
    if (!etag) throw new Error('it holds no MD5');
    return etag;
  } catch (error) {
    complain(MD5_SUFFIX, `is damaged, so its object was imported unchecked: ${(error as Error).message}`);
    return undefined;
  }
}

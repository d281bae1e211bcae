import { CliError } from '../cli-error.js';
import { generatedKey, idForChosenKey } from './id.js';

/** Keys below this are ours, and no command shows or takes them. */
export const RESERVED_PREFIX = '.s3cli/';
export const ENTRIES = `${RESERVED_PREFIX}v1/ids/`;
export const VERSION = 1;

const ENTRY = /^([0-9a-z]{12})(?:(-)|\.([\w-]+)|_([0-9a-z]{12}))?$/;
/** Keeps an entry's last segment well inside the 255 bytes that a file name may have. */
const MAX_NAME_BYTES_IN_ENTRY = 120;

export interface IdRecord {
  id: string;
  key: string;
  /** The file's name when it was pushed. */
  name: string;
  /** The pushed object's ETag, which tells whether another tool has since replaced it. */
  etag?: string;
  /** When a file that has since been moved was first stored. It holds while `etag` does. */
  createdAt?: string;
  /** Of the object with that ETag, where its metadata could not take one. */
  checksum?: string;
  /** It is kept under the bare ID, which outranks the ID's other entries and so has to be the one that is rewritten. */
  isBare?: boolean;
}

/** What a listing of the index tells without a record being read, so that `ls` learns a thousand files per request. */
export interface IdEntry {
  id: string;
  /** The key of the entry itself. */
  location: string;
  /** The name behind a generated key, unless it is very long. */
  name?: string;
  /** The ID follows from the file's key, and the name is that key's last segment. */
  isPlain?: boolean;
  /** Present on a pointer, which is no ID of its own: the key that `id` follows from has this other ID. */
  pointsTo?: string;
}

export function lastSegment(key: string): string {
  return key.slice(key.lastIndexOf('/') + 1);
}

export function hasGeneratedKey({ id, key, name }: IdRecord): boolean {
  return key === generatedKey(id, name);
}

export function parseEntry(location: string): IdEntry | undefined {
  const [, id, plain, name, pointsTo] = ENTRY.exec(location.slice(ENTRIES.length)) ?? [];
  if (!id) return undefined;
  return { id, location, pointsTo, isPlain: Boolean(plain), name: name && Buffer.from(name, 'base64url').toString() };
}

/** Where a record is written and, if its ID does not follow from its key, the pointer from that key to it. */
export function placeOf(record: IdRecord): { location: string; pointer?: string } {
  const { id, key, name } = record;
  const isBare = record.isBare || record.createdAt !== undefined;
  const bare = ENTRIES + id;
  if (hasGeneratedKey(record)) {
    const bytes = Buffer.from(name);
    const isLong = bytes.length > MAX_NAME_BYTES_IN_ENTRY;
    return { location: isBare || isLong ? bare : `${bare}.${bytes.toString('base64url')}` };
  }
  const derived = idForChosenKey(key);
  if (derived !== id) return { location: bare, pointer: `${ENTRIES}${derived}_${id}` };
  return { location: isBare || name !== lastSegment(key) ? bare : `${bare}-` };
}

/** Every key of the index that may belong to a record, the one that outranks the others last. */
export function locationsOf(record: IdRecord): string[] {
  const { location, pointer } = placeOf(record);
  const isOutranking = record.id === idForChosenKey(record.key) && !location.endsWith('-');
  const other = isOutranking ? `${location}-` : pointer;
  return other ? [other, location] : [location];
}

export function parseRecord(text: string, expectedId: string): IdRecord | undefined {
  const { version, id, key, name, etag, createdAt, checksum } = parseFields(text);
  if (typeof version === 'number' && version > VERSION) {
    throw new CliError('NewerFormat', 'A newer s3cli wrote the record of this ID', {
      details: { ID: expectedId, Version: String(version) },
      help: 'Update tstest-kit, or name the file by its key',
    });
  }
  if (version !== VERSION || typeof id !== 'string' || typeof key !== 'string' || typeof name !== 'string')
    return undefined;
  const optional = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  return { id, key, name, etag: optional(etag), createdAt: optional(createdAt), checksum: optional(checksum) };
}

function parseFields(text: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

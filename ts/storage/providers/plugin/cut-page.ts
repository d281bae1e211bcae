import { compareKeys } from '../../keys.js';
import type { ListOptions } from '../../provider.js';
import { StorageError } from '../../storage-error.js';

/** This version, how many times the last key has been given, and that key in base64url. */
const CURSOR = /^1\.(\d+)\.([\w-]*)$/;

/** One page of a plugin's listing, sorted. Keys outside the prefix stay, and so do repeats, also across pages. */
export function cutPage(
  listed: string[],
  options: ListOptions & { limit: number },
): { keys: string[]; cursor?: string } {
  const sorted = [...listed].sort(compareKeys);
  const start = startOf(sorted, options);
  const end = start + options.limit;
  const keys = sorted.slice(start, end);
  if (end >= sorted.length) return { keys };
  const last = sorted[end - 1];
  return { keys, cursor: `1.${end - sorted.indexOf(last)}.${Buffer.from(last).toString('base64url')}` };
}

function startOf(sorted: string[], { cursor, startAfter }: ListOptions): number {
  if (cursor === undefined) return startAfter === undefined ? 0 : indexAfter(sorted, startAfter);
  const match = CURSOR.exec(cursor);
  if (!match) throw new StorageError('InvalidArgument', 'The cursor is not from a listing of this store.');
  const last = Buffer.from(match[2], 'base64url').toString();
  const first = sorted.indexOf(last);
  return Math.min(indexAfter(sorted, last), first < 0 ? Infinity : first + Number(match[1]));
}

function indexAfter(sorted: string[], after: string): number {
  const index = sorted.findIndex((key) => compareKeys(key, after) > 0);
  return index < 0 ? sorted.length : index;
}

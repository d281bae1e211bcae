import { toByteString } from '../protocol/index.js';
import type { CatalogReader } from './catalog.js';
import { END, type KeySpace } from './catalog-keys.js';

export interface PageQuery {
  prefix: string;
  /** '' for none. */
  delimiter: string;
  /** Only keys and common prefixes that sort after this are listed. '' for all. */
  marker: string;
  limit: number;
}

export interface Page<T> {
  records: T[];
  commonPrefixes: string[];
  /** Set when more follows: the last key or common prefix of this page, and its record if it is a key. */
  next?: { marker: string; record?: T };
}

/** One byte more than any key has: a longer prefix or marker selects the same keys as its beginning. */
const bytesOf = (text: string): string => toByteString(text).slice(0, 1025);

/** The common prefix that stands for this key in a listing, if one does. */
export function commonPrefixOf(key: string, { prefix, delimiter }: PageQuery): string | undefined {
  const at = delimiter && key.startsWith(prefix) ? key.indexOf(delimiter, prefix.length) : -1;
  return at < 0 ? undefined : key.slice(0, at + delimiter.length);
}

/**
 * One page of a listing, in UTF-8 byte order. It seeks past each common prefix, so its cost depends on the page and not
 * on the bucket. With `markerSuffix`, it begins among the records of the marker's own key, after that suffix.
 */
export function scanPage<T extends { key: string }>(
  reader: CatalogReader,
  space: KeySpace,
  query: PageQuery,
  markerSuffix?: string,
): Page<T> {
  const { prefix, marker, limit } = query;
  const page: Page<T> = { records: [], commonPrefixes: [] };
  const pastMarker = (): string => {
    const common = commonPrefixOf(marker, query);
    if (common !== undefined) return space.prefix(bytesOf(common)) + END;
    return markerSuffix ? `${space.prefix(bytesOf(marker))}\0${markerSuffix}\0` : space.after(bytesOf(marker));
  };

  const first = space.prefix(bytesOf(prefix));
  const end = first + END;
  let start = marker ? pastMarker() : first;
  if (start < first) start = first;
  let last: Page<T>['next'];
  while (start < end) {
    const records = reader.scan<T>(start, end);
    start = end;
    for (const record of records) {
      if (page.records.length + page.commonPrefixes.length === limit) return { ...page, next: last };
      const common = commonPrefixOf(record.key, query);
      if (common !== undefined) {
        page.commonPrefixes.push(common);
        last = { marker: common };
        start = space.prefix(bytesOf(common)) + END;
        break;
      }
      page.records.push(record);
      last = { marker: record.key, record };
    }
  }
  return page;
}

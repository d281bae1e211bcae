import { encodeUriPath, invalidArgument, type Query } from '../protocol/index.js';
import type { PageQuery } from '../store/index.js';

/** The most entries on one page of a listing. */
const MAX_PAGE = 1000;

/** A whole number in the query, if present. Throws InvalidArgument outside the bounds. */
export function integerParameter(
  query: Pick<Query, 'get'>,
  name: string,
  min = 0,
  max = 2 ** 31 - 1,
): number | undefined {
  const text = query.get(name);
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw invalidArgument(name, text, `a whole number from ${min} to ${max}`);
}

export function partNumberParameter(query: Query): number | undefined {
  return integerParameter(query, 'partNumber', 1, 10_000);
}

export function pageSizeParameter(query: Pick<Query, 'get'>, name: string): number {
  return Math.min(integerParameter(query, name) ?? MAX_PAGE, MAX_PAGE);
}

/** The page that a listing of keys asks for. Each operation has its own marker, and its own name for the limit. */
export function pageQuery(query: Query, marker: string, limitName: string): PageQuery {
  const limit = pageSizeParameter(query, limitName);
  return { prefix: query.get('prefix') ?? '', delimiter: query.get('delimiter') ?? '', marker, limit };
}

/** How a listing must write keys, prefixes, delimiters and markers, by its `encoding-type`. */
export function keyEncoder(query: Query): (text: string | undefined) => string | undefined {
  const type = query.get('encoding-type');
  if (type === undefined) return (text) => text;
  if (type !== 'url') throw invalidArgument('encoding-type', type, '"url"');
  return (text) => text && encodeUriPath(text);
}

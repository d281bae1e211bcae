import type { Minimatch } from 'minimatch';

/** Each prefix costs a request, so past this many alternatives, as in `day-{1..365}/*`, what they share is listed. */
const MAX_PREFIXES = 16;

/** Where a wildcard, a class, an escape or a group such as `+(a|b)` may begin. */
const FIRST_SPECIAL = /[*?[\\]|[+@!]\(/;

/** What every match starts with one of. They are in listing order, and none starts with another. */
export function fixedPrefixes(glob: Minimatch): string[] {
  if (glob.negate) return [''];
  const sorted = glob.set
    .map((segments, index) => prefixOf(segments, glob.globParts[index]))
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  const prefixes: string[] = [];
  for (const prefix of sorted) {
    if (prefixes.length === 0 || !prefix.startsWith(prefixes[prefixes.length - 1])) prefixes.push(prefix);
  }
  return prefixes.length > MAX_PREFIXES ? [sharedStart(prefixes[0], prefixes[prefixes.length - 1])] : prefixes;
}

/** minimatch parses a segment to a string if it is literal. `sources` holds the segments as they were written. */
function prefixOf(segments: Minimatch['set'][number], sources: string[]): string {
  const open = segments.findIndex((segment) => typeof segment !== 'string');
  if (open < 0) return segments.join('/');
  return [...segments.slice(0, open), sources[open].split(FIRST_SPECIAL, 1)[0]].join('/');
}

function sharedStart(first: string, last: string): string {
  let shared = '';
  for (const character of first) {
    if (!last.startsWith(character, shared.length)) break;
    shared += character;
  }
  return shared;
}

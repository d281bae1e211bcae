import picomatch from 'picomatch';
import { usageError } from './cli-error.js';

/** Matches keys and paths as a shell would, on every system. */
export function globMatcher(globs: string[]): (text: string) => boolean {
  // picomatch gives these the meaning they have in a regular expression; in `photos (2020)/*` they are text.
  const escaped = globs.map((glob) => glob.replace(/\\.|[()|"+]/gs, (found) => found.padStart(2, '\\')));
  // Without `posix`, `[!a]` would match `a`: the very files that it is meant to spare.
  const options = { dot: true, nonegate: true, noextglob: true, windows: false, flags: 's', posix: true, expandRange };
  const isMatch = picomatch(escaped, options);
  // A name such as `photo [1].jpg` is also a glob, and should find itself.
  return (text) => globs.includes(text) || isMatch(text);
}

/** picomatch makes a class of any range, so `{5..10}` would match 0 to 5. */
function expandRange(...args: unknown[]): string {
  const ends = args.filter((arg) => typeof arg === 'string');
  const range = ends.toSorted().join('-');
  if (/^(\d-\d|[a-z]-[a-z]|[A-Z]-[A-Z])$/.test(range)) return `[${range}]`;
  throw usageError('A range in braces must run between two digits or two letters', 'List the values, as in {8,9,10}', {
    Range: `{${ends.join('..')}}`,
  });
}

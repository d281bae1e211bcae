import { usageError } from '../cli-error.js';
import { globMatcher } from '../glob-matcher.js';

/** Whether a path, or a folder above it, is left out. A folder's path ends in `/`. */
export type Exclusion = (path: string) => boolean;

/** As in .gitignore: a pattern with a `/` before its end starts at the top, and one that ends in `/` takes folders only. */
export function exclusion(patterns: string[]): Exclusion {
  if (patterns.length === 0) return () => false;
  const rules = patterns.map((pattern) => {
    const glob = pattern.replace(/^\.?\/|\/$/g, '').normalize();
    if (glob === '' || pattern.startsWith('!')) {
      throw usageError('This pattern cannot be used', 'Name what to leave out, such as "*.tmp"; "!" is not supported', {
        Pattern: pattern,
      });
    }
    return {
      matches: globMatcher([glob]),
      anchored: pattern.slice(0, -1).includes('/'),
      foldersOnly: pattern.endsWith('/'),
    };
  });
  return (path) => {
    const names = path.normalize().split('/');
    return names.some((name, depth) =>
      rules.some(
        ({ matches, anchored, foldersOnly }) =>
          name !== '' &&
          (!foldersOnly || depth < names.length - 1) &&
          matches(anchored ? names.slice(0, depth + 1).join('/') : name),
      ),
    );
  };
}

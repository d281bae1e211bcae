import picomatch from 'picomatch';
import { originalName, type StoredFile } from './files/index.js';

export interface FileFilter {
  /** What every matching key starts with, so that the store lists no more than it must. */
  prefix: string;
  matches(file: StoredFile): boolean;
}

/**
 * A pattern that ends in `/` takes every key below it. Another with a `/` is a glob on the whole key. One without is
 * a glob on the key's last segment and on the name behind a generated key, at any depth.
 */
export function fileFilter(pattern: string): FileFilter {
  const belowFolder = pattern.endsWith('/');
  const glob = picomatch(belowFolder ? `${pattern}**` : pattern, { dot: true, nonegate: true, windows: false });
  // A name such as `photo [1].jpg` is also a glob, and should find itself.
  const isMatch = (text: string): boolean => (belowFolder ? text.startsWith(pattern) : text === pattern) || glob(text);
  if (pattern.includes('/')) {
    return { prefix: pattern.split(/[*?[{(!+@\\|"]/, 1)[0], matches: ({ object }) => isMatch(object.key) };
  }
  return {
    prefix: '',
    matches: (file) => isMatch(originalName(file)) || isMatch(originalName({ object: file.object })),
  };
}

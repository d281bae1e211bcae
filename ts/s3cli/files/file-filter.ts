import { originalName, type StoredFile } from './stored-file.js';

export const BY_PREFIX = 'prefix:';

const GLOB_IN_FOLDER = /[*?]|\{[^,]*,/;

export interface FileFilter {
  /** What every matching key starts with, so that the store lists no more than it must. */
  prefix: string;
  /** The folder that the matches' paths count from. A pattern on names has none. */
  base?: string;
  matches(file: StoredFile): boolean;
}

/** Whether a reference that is no key stands for many files. Brackets are common in names, so alone they do not. */
export function isPattern(text: string): boolean {
  return text.startsWith(BY_PREFIX) || /\/$|[*?]/.test(text) || (text.includes('/') && /[[{]/.test(text));
}

/**
 * `folder/` and `prefix:text` take every key that starts so. Another pattern with a `/` is a glob on the whole key. One
 * without is a glob on the key's last segment and on the name behind a generated key, at any depth, unless `onKeys`.
 */
export async function fileFilter(pattern: string, onKeys = false): Promise<FileFilter> {
  const isByPrefix = pattern.startsWith(BY_PREFIX);
  const text = isByPrefix ? pattern.slice(BY_PREFIX.length).replace(/\*+$/, '') : pattern;
  const isStart = isByPrefix || text.endsWith('/');
  if (isStart && !GLOB_IN_FOLDER.test(text))
    return { prefix: text, base: folderOf(text), matches: ({ object }) => object.key.startsWith(text) };

  const { globMatcher } = await import('../glob-matcher.js');
  if (isStart || onKeys || text.includes('/')) {
    const isMatch = globMatcher(isStart ? [`${text}*`, `${text}*/**`] : [text]);
    const [prefix] = text.split(/[*?[{\\]/, 1);
    return { prefix, base: folderOf(prefix), matches: ({ object }) => isMatch(object.key) };
  }
  // A name from macOS often has its accents as characters of their own, which nobody types.
  const isMatch = globMatcher([text.normalize()]);
  const isNamed = (file: StoredFile): boolean => isMatch(originalName(file).normalize());
  return { prefix: '', matches: (file) => isNamed(file) || isNamed({ object: file.object }) };
}

/** The folder that a pattern such as `videos/` or `prefix:videos/*` stands for, if it stands for one. */
export function plainFolder(pattern: string): string | undefined {
  const text = pattern.replace(/^prefix:/, '').replace(/\*+$/, '');
  return text.endsWith('/') && !GLOB_IN_FOLDER.test(text) ? text : undefined;
}

function folderOf(prefix: string): string {
  return prefix.slice(0, prefix.lastIndexOf('/') + 1);
}

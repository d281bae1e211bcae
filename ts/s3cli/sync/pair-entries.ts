import type { ListedObject } from '../../storage/index.js';
import type { Entry } from './folder-pair.js';
import type { LocalFile } from './local-file.js';

/**
 * Pairs files with objects by name. Systems differ in how they spell an accented letter, so names that are equal in
 * Unicode's composed form are one entry, each side keeping its spelling. Where a side has several, only exact names pair.
 */
export function pairEntries(
  files: Map<string, LocalFile>,
  objects: Map<string, ListedObject>,
  prefix: string,
): Map<string, Entry> {
  const ambiguous = new Set([...spelledTwice(files), ...spelledTwice(objects)]);
  const idOf = (path: string): string => (ambiguous.has(path.normalize()) ? path : path.normalize());
  const entries = new Map<string, Entry>();
  for (const [path, local] of files) {
    const id = idOf(path);
    entries.set(id, { id, path, key: prefix + path, local, remote: undefined });
  }
  for (const [path, remote] of objects) {
    const id = idOf(path);
    const local = entries.get(id)?.local;
    entries.set(id, { id, path: local?.path ?? path, key: remote.key, local, remote });
  }
  return entries;
}

function* spelledTwice(side: Map<string, unknown>): Generator<string> {
  const seen = new Set<string>();
  for (const path of side.keys()) {
    const composed = path.normalize();
    if (composed === path) continue;
    if (side.has(composed) || seen.has(composed)) yield composed;
    seen.add(composed);
  }
}

/** `a`, `a/b` and `a/b/c` for `a/b/c`. */
export function pathAndParents(path: string): string[] {
  return path.split('/').map((_name, depth, names) => names.slice(0, depth + 1).join('/'));
}

import type { IDirectoryEntry, IListOptions } from './types.js';

/** In a string, `*` stands for any text and everything else for itself. */
export function textMatcher(pattern: string | RegExp): (text: string) => boolean {
  // `search` ignores `lastIndex`, so a global RegExp gives the same answer every time.
  if (typeof pattern !== 'string') return (text) => text.search(pattern) >= 0;
  const [first = '', ...middle] = pattern.split('*');
  const last = middle.pop();
  if (last === undefined) return (text) => text === first;
  return (text) => {
    if (!text.startsWith(first) || !text.endsWith(last)) return false;
    let position = first.length;
    for (const literal of middle) {
      const found = text.indexOf(literal, position);
      if (found < 0) return false;
      position = found + literal.length;
    }
    return position <= text.length - last.length;
  };
}

/** Turns any form of a listing's filter into a predicate. */
export function entryFilter(filter: IListOptions['filter']): (entry: IDirectoryEntry) => boolean {
  if (!filter) return () => true;
  if (typeof filter === 'function') return filter;
  const matches = textMatcher(filter);
  return (entry) => matches(entry.name);
}

import type { IDirectoryEntry, IListOptions } from './types.js';

/** Turns any form of a listing's filter into a predicate. */
export function entryFilter(filter: IListOptions['filter']): (entry: IDirectoryEntry) => boolean {
  if (!filter) return () => true;
  if (typeof filter === 'function') return filter;
  // `search` ignores `lastIndex`, so a global RegExp gives the same answer every time.
  if (filter instanceof RegExp) return (entry) => entry.name.search(filter) >= 0;
  const literals = filter.split('*').map((literal) => literal.replace(/[\\^$.+?()[\]{}|]/g, '\\$&'));
  const pattern = new RegExp(`^${literals.join('.*')}$`, 's');
  return (entry) => pattern.test(entry.name);
}

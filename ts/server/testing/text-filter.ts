/** Picks buckets or keys: by the exact text, a pattern, or a function. */
export type TextFilter = string | RegExp | ((text: string) => boolean);

export function checkTextFilter(filter: unknown, what: string): void {
  if (filter === undefined || typeof filter === 'function' || filter instanceof RegExp) return;
  if (typeof filter === 'string' && filter !== '') return;
  throw new TypeError(`${what} must be a string that is not empty, a RegExp or a function.`);
}

/** No filter passes everything. Any other passes no request that lacks the text. */
export function passes(filter: TextFilter | undefined, text: string | undefined): boolean {
  if (filter === undefined) return true;
  if (!text) return false;
  if (typeof filter === 'string') return text === filter;
  // Not `test`, with which a global pattern would go on from its last match.
  if (filter instanceof RegExp) return text.search(filter) >= 0;
  const answer: unknown = filter(text);
  if (answer instanceof Promise) throw new TypeError('A function that picks buckets or keys must not be async.');
  return Boolean(answer);
}

import type { Matcher } from './matcher.js';
import { requirePattern, requireString } from './require.js';

export const stringMatchers = {
  toStartWith: (received, prefix) => requireString(received).startsWith(requireString(prefix)),
  toEndWith: (received, suffix) => requireString(received).endsWith(requireString(suffix)),
  toMatch: (received, pattern) => matchesText(requireString(received), requirePattern(pattern)),
} satisfies Record<string, Matcher>;

/** A string matches as a substring. `search` is used because `test` would move a global pattern's lastIndex. */
export function matchesText(text: string, pattern: string | RegExp): boolean {
  return typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0;
}

import { textMatcher } from '../entry-filter.js';

type TFilter<TSubject> = string | RegExp | ((subject: TSubject) => boolean);

const BEYOND_STARS = /[\\[({|?+]/;
const TOKEN = /\\.|\[[^\]]+\]|\{[^{}]*\}|\.\+|./gs;

/** Gives a filter that means the same to every provider, one written for the published package included. */
export function portableFilter<TSubject>(
  filter: TFilter<TSubject>,
  textOf: (subject: TSubject) => string,
): TFilter<TSubject> {
  if (filter instanceof RegExp) {
    // With the g or y flag, `test` goes on from the last match and so misses every second name.
    return filter.global || filter.sticky ? (subject) => textOf(subject).search(filter) >= 0 : filter;
  }
  if (typeof filter !== 'string' || !BEYOND_STARS.test(filter)) return filter;
  const matchesLiterally = textMatcher(filter);
  // In a glob `?` is any character. The published package makes the one before it optional, as in '*.tsx?'.
  const readings = ['.', '?'].flatMap((questionMark) => compile(filter, questionMark));
  return (subject) => {
    const text = textOf(subject);
    return matchesLiterally(text) || readings.some((reading) => reading.test(text));
  };
}

/** Nothing for a pattern that only makes sense literally, such as 'a(*'. */
function compile(pattern: string, questionMark: string): RegExp[] {
  const meanings: Record<string, string> = { '*': '.*', '.': '\\.', '?': questionMark };
  const translate = (part: string): string =>
    part.replace(TOKEN, (token) => {
      if (token.startsWith('[!')) return `[^${token.slice(2)}`;
      const isChoice = token.startsWith('{') && token.includes(',');
      return isChoice ? `(?:${token.slice(1, -1).split(',').map(translate).join('|')})` : (meanings[token] ?? token);
    });
  try {
    return [new RegExp(`^(?:${translate(pattern)})$`, 's')];
  } catch {
    return [];
  }
}

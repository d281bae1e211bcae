/** `*`: any run of characters. */
export const ANY_RUN = 0;
/** `?`: any one character. */
export const ANY_ONE = 1;

/** One code point that stands for itself, or a wildcard. */
export type Token = string | typeof ANY_RUN | typeof ANY_ONE;

export type Matcher = (text: string) => boolean;

/** Gives the end of the first occurrence in `text[from, to)`, or -1. */
type Finder = (text: string[], from: number, to: number) => number;

export function tokenise(pattern: string): Token[] {
  return Array.from(pattern, (character) => (character === '*' ? ANY_RUN : character === '?' ? ANY_ONE : character));
}

/** Shift-and: bit N of the state says that the last N + 1 characters match the beginning of the run. */
function finderOf(run: Token[]): Finder {
  const positions = new Map<Token, bigint>();
  for (const [index, token] of run.entries()) {
    positions.set(token, (positions.get(token) ?? 0n) | (1n << BigInt(index)));
  }
  const anywhere = positions.get(ANY_ONE) ?? 0n;
  const whole = 1n << BigInt(run.length - 1);
  return (text, from, to) => {
    let state = 0n;
    for (let at = from; at < to; at++) {
      state = ((state << 1n) | 1n) & (anywhere | (positions.get(text[at]) ?? 0n));
      if (state >= whole) return at + 1;
    }
    return -1;
  };
}

const standsAt = (run: Token[], text: string[], start: number): boolean =>
  run.every((token, index) => token === ANY_ONE || token === text[start + index]);

/**
 * Matches a whole text in one pass over it. Taking the first occurrence of each run between two stars is always right,
 * so nothing is ever tried twice, as it would be by a regular expression.
 */
export function wildcard(tokens: Token[]): Matcher {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token === ANY_RUN) runs.push([]);
    else runs[runs.length - 1].push(token);
  }
  const head = runs[0];
  const tail = runs.length > 1 ? runs[runs.length - 1] : undefined;
  if (!head.includes(ANY_ONE) && runs.length <= 2 && !tail?.length) {
    const literal = head.join('');
    return tail ? (text) => text.startsWith(literal) : (text) => text === literal;
  }
  const shortest = tokens.length - (runs.length - 1);
  let finders: Finder[] | undefined;
  return (whole) => {
    const text = Array.from(whole);
    if (text.length < shortest || !standsAt(head, text, 0)) return false;
    if (!tail) return text.length === shortest;
    const end = text.length - tail.length;
    if (!standsAt(tail, text, end)) return false;
    finders ??= runs.slice(1, -1).flatMap((run) => (run.length > 0 ? [finderOf(run)] : []));
    let at = head.length;
    for (const find of finders) {
      at = find(text, at, end);
      if (at < 0) return false;
    }
    return true;
  };
}

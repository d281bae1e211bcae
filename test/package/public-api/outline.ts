/** One fact of the record, and the facts that belong to it. */
export interface Entry {
  text: string;
  children: Entry[];
}

export const entry = (text: string, children: Entry[] = []): Entry => ({ text, children });

const KEYWORDS =
  /^(?:(?:abstract|alias|argument|choice|class|command|const|function|get|interface|let|protected|readonly|set|static|type|value) )*/;

/** What an entry is still known by after its signature has changed. */
export const nameOf = ({ text }: Entry): string =>
  /^(?:\| .*|.[^\s(<:?,]*)/.exec(text.replace(KEYWORDS, ''))?.[0] ?? '';

/** By code unit, so that no locale matters. Overloads keep their order. */
export const sorted = (entries: Entry[]): Entry[] =>
  entries.toSorted((a, b) => Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)));

const linesOf = ({ text, children }: Entry): string[] => [
  text,
  ...children.flatMap(linesOf).map((line) => `  ${line}`),
];

export const formatOutline = (entries: Entry[]): string =>
  entries.map((each) => `${linesOf(each).join('\n')}\n`).join('\n');

export function parseOutline(text: string): Entry[] {
  const levels: Entry[][] = [[]];
  for (const line of text.split('\n').filter(Boolean)) {
    const depth = line.search(/\S/) / 2;
    const parsed = entry(line.trim());
    levels[depth].push(parsed);
    levels[depth + 1] = parsed.children;
  }
  return levels[0];
}

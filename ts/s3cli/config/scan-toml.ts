/** A `[table]` header or a `key = value` pair, and where it is in the text. */
export interface Statement {
  kind: 'table' | 'pair';
  /** From the document's root. */
  path: string[];
  /** How many parts of the path are the enclosing header's. */
  depth: number;
  /** The start of its first line, and the end of its last, line ending included. */
  start: number;
  end: number;
  valueStart: number;
  valueEnd: number;
}

/** Finds the statements of a document that is known to be valid TOML. `readKey` decodes a key in quotes. */
export function scanToml(text: string, readKey: (quoted: string) => string): Statement[] {
  const statements: Statement[] = [];
  let table: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const taken = pattern.exec(text)?.[0] ?? '';
    at += taken.length;
    return taken;
  };
  const takeString = (): string => {
    const start = at;
    const quote = take(/"""|'''|"|'/y);
    while (at < text.length && !text.startsWith(quote, at)) at += text[at] === '\\' && quote[0] === '"' ? 2 : 1;
    // Up to two quotes before the closing three belong to the text.
    if (quote.length === 3) take(quote[0] === '"' ? /"{3,5}/y : /'{3,5}/y);
    else at++;
    return text.slice(start, at);
  };
  const takeKey = (): string[] => {
    const parts: string[] = [];
    do {
      take(/[ \t]*/y);
      parts.push(take(/[\w-]+/y) || readKey(takeString()));
    } while (take(/[ \t]*\./y));
    return parts;
  };
  const takeValue = (): void => {
    let open = 0;
    do {
      if (text[at] === '"' || text[at] === "'") takeString();
      else if (take(/[[{]/y)) open++;
      else if (take(/[\]}]/y)) open--;
      else if (!take(open ? /#[^\n]*|[^"'[\]{}#]+/y : /[^\s#]+(?: \d[^\s#]*)?/y)) at++;
    } while (open > 0 && at < text.length);
  };

  while (at < text.length) {
    const start = at;
    take(/[ \t]*/y);
    let found: Omit<Statement, 'start' | 'end'> | undefined;
    if (take(/\[\[?/y)) {
      table = takeKey();
      found = { kind: 'table', path: table, depth: table.length, valueStart: at, valueEnd: at };
    } else if (/[\w"'-]/.test(text[at] ?? '')) {
      const path = [...table, ...takeKey()];
      take(/[ \t]*=[ \t]*/y);
      const valueStart = at;
      takeValue();
      found = { kind: 'pair', path, depth: table.length, valueStart, valueEnd: at };
    }
    take(/[^\n]*\n?/y);
    if (found) statements.push({ ...found, start, end: at });
  }
  return statements;
}

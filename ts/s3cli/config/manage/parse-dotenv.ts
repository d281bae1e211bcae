import { configError } from '../config-error.js';

export interface DotenvValue {
  text: string;
  line: number;
  /** It refers to another variable or a command, which only a shell could fill in. */
  expands: boolean;
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Reads `NAME=value` lines, with `export`, quotes and comments. Names come back in capitals, and the last one wins. */
export function parseDotenv(source: string, file: string): Map<string, DotenvValue> {
  const text = source.replaceAll('\r\n', '\n');
  const values = new Map<string, DotenvValue>();
  let [at, line] = [0, 1];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    at += match?.[0].length ?? 0;
    line += (match?.[0] ?? '').split('\n').length - 1;
    return match;
  };
  const fault = (message: string, where: number): Error =>
    configError(message, 'Write it as NAME=value or NAME="value"', { File: file, Line: `${where}` });

  while (at < text.length) {
    if (take(/\s+|#[^\n]*/y)) continue;
    const start = line;
    const name = take(/(?:(?:export|set)[ \t]+|\$env:)?([\w.-]+)[^\S\n]*=/iy)?.[1];
    if (!name) throw fault('This line sets no variable', start);
    const quote = take(/[^\S\n]*(["'`])/y)?.[1];
    let raw: string;
    if (quote) {
      const from = at;
      while (take(quote === '"' ? /[^"\\]+|\\./sy : new RegExp(`[^${quote}]+`, 'y')));
      raw = text.slice(from, at);
      if (!take(/["'`];?[^\S\n]*(?:#[^\n]*)?(?:\n|$)/y))
        throw fault('A quote is not closed, or text follows it', start);
    } else raw = (take(/[^\n]*/y)?.[0] ?? '').split(/\s#/)[0].trim();
    const unescaped = raw.replace(/\\([nrt"\\$])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
    values.set(name.toUpperCase(), {
      text: quote === '"' ? unescaped : raw,
      line: start,
      expands: quote !== "'" && /\$[{(]|^\$[A-Z_]+$/.test(raw.replace(/\\./g, '_')),
    });
  }
  return values;
}

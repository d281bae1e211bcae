/** An argument that a printed test must write as an expression, since its value differs from run to run. */
export class Expression {
  constructor(
    readonly source: string,
    readonly value: unknown,
  ) {}
}

/** A key, or the start of one, below a run's folder. A printed test has that folder in `dir`. */
export function below(folder: string, key: string): Expression {
  return new Expression(key === '' ? 'dir' : `dir + ${sourceOf(key)}`, folder + key);
}

/** As JavaScript on one line, in ASCII: keys that look alike must survive a terminal and a clipboard. */
export function sourceOf(value: unknown): string {
  if (value instanceof Expression) return value.source;
  if (Array.isArray(value)) return `[${value.map(sourceOf).join(', ')}]`;
  if (typeof value === 'string') {
    const escaped = JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'");
    return `'${escaped.replace(/[^ -~]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)}'`;
  }
  if (typeof value !== 'object' || value === null) return String(value);
  const members = definedEntries(value).map(([name, member]) => `${name}: ${sourceOf(member)}`);
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`;
}

/** With each expression's value in its place. */
export function evaluate(value: unknown): unknown {
  if (value instanceof Expression) return value.value;
  if (Array.isArray(value)) return value.map(evaluate);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(definedEntries(value).map(([name, member]) => [name, evaluate(member)]));
}

export function definedEntries(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, member]) => member !== undefined);
}

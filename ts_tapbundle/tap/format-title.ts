import { format } from '../expect/index.js';

const PLACEHOLDER = /%[sdifjop#$%]|\$([a-z_]\w*(?:\.\w+)*)/gi;

const CONVERSIONS: Record<string, (value: unknown) => string> = {
  '%s': show,
  '%d': showNumber,
  '%f': showNumber,
  '%i': (value) => (typeof value === 'bigint' ? String(value) : String(Math.trunc(Number(value)))),
  '%j': (value) => String(JSON.stringify(value)),
  '%o': onOneLine,
  '%p': onOneLine,
};

/** Fills a row of a table into a title: `%s` and its kin take the row's values in turn, `$key` a property. */
export function formatTitle(template: string, values: readonly unknown[], index: number): string {
  const fixed: Record<string, string> = { '%%': '%', '%#': String(index), '%$': String(index + 1) };
  let next = 0;
  return template.replace(PLACEHOLDER, (placeholder, path: string | undefined) => {
    if (path) return showProperty(values[0], path.split('.')) ?? placeholder;
    const convert = next < values.length ? CONVERSIONS[placeholder] : undefined;
    return fixed[placeholder] ?? (convert ? convert(values[next++]) : placeholder);
  });
}

function showProperty(row: unknown, keys: string[]): string | undefined {
  if (typeof row !== 'object' || row === null || !(keys[0] in row)) return undefined;
  return show(keys.reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], row));
}

function show(value: unknown): string {
  return typeof value === 'string' ? value : onOneLine(value);
}

function showNumber(value: unknown): string {
  return String(typeof value === 'bigint' ? value : Number(value));
}

function onOneLine(value: unknown): string {
  return format(value)
    .split('\n')
    .map((line) => line.trim())
    .join(' ')
    .replace(/, ([}\]])/g, ' $1');
}

import { InvalidArgumentError } from 'commander';

/** What setTimeout can wait for. */
const MAX_SECONDS = Math.floor((2 ** 31 - 1) / 1000);

export function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1.');
  return Number(text);
}

export function seconds(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value <= MAX_SECONDS))
    throw new InvalidArgumentError(`It must be a number of seconds, above 0 and up to ${MAX_SECONDS}.`);
  return value;
}

export function commaList(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  return [...earlier, ...items.filter(Boolean)];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function regularExpression(text: string): string {
  try {
    return new RegExp(text).source;
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

export function shard(text: string): { index: number; count: number } {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('It must be i/n with i from 1 to n, as in 2/4.');
  return { index, count };
}

/** Splits at the commas that are outside braces, so that `*.{log,txt}` stays whole. */
export function globList(text: string, earlier: string[] = []): string[] {
  const globs = text.match(/(?:\{[^{}]*\}|[^,])+/g) ?? [];
  return [...earlier, ...globs.map((glob) => glob.trim()).filter(Boolean)];
}

export function isolation(text: string): string {
  if (text !== 'process' && text !== 'module') throw new InvalidArgumentError('It must be process or module.');
  return text;
}

export function percent(text: string): number {
  const digits = /^(\d{1,6}(?:\.\d+)?|\.\d+) ?%?$/.exec(text.trim())?.[1];
  if (digits === undefined) throw new InvalidArgumentError('It must be a percentage from 0, as in 5 or 2.5%.');
  return Number(digits);
}

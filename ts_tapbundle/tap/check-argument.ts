import { format } from '../expect/index.js';

const KINDS = {
  'a function': (value: unknown) => typeof value === 'function',
  // A generator's code would never run, and its test would pass.
  'a function, and not a generator': (value: unknown) =>
    typeof value === 'function' && !Object.prototype.toString.call(value).endsWith('GeneratorFunction]'),
  'an object': (value: unknown) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'true or false': (value: unknown) => typeof value === 'boolean',
  '"higher" or "lower"': (value: unknown) => value === 'higher' || value === 'lower',
  'a string': (value: unknown) => typeof value === 'string',
  'an array with at least one row': (value: unknown) => Array.isArray(value) && value.length > 0,
  'a finite number': (value: unknown) => Number.isFinite(value),
  'a number of milliseconds, 0 or more': (value: unknown) => typeof value === 'number' && value >= 0,
  'a number of milliseconds from 0 to 600,000': (value: unknown) =>
    typeof value === 'number' && value >= 0 && value <= 600_000,
  'a whole number from 1 to 10,000': (value: unknown) =>
    Number.isInteger(value) && (value as number) >= 1 && (value as number) <= 10_000,
  'a whole number, 0 or more': (value: unknown) => Number.isInteger(value) && (value as number) >= 0,
  'a whole number, 1 or more': (value: unknown) => Number.isInteger(value) && (value as number) >= 1,
};

export type ArgumentKind = keyof typeof KINDS;

/** Test files are run without a type check, so what they pass is checked here. */
export function checkArgument(what: string, kind: ArgumentKind, value: unknown): void {
  if (!KINDS[kind](value)) throw new TypeError(`${what} must be ${kind}, but is ${format(value)}.`);
}

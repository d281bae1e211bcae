import { type Fields, tagOf } from '../values/index.js';
import { Misuse } from './matcher.js';

// Each returns its argument with a narrower type, or throws a Misuse.

export function requireString(value: unknown): string {
  if (typeof value !== 'string') throw new Misuse('a string', value);
  return value;
}

export function requireNumber(value: unknown): number {
  if (typeof value !== 'number') throw new Misuse('a number', value);
  return value;
}

/** For a bound or a count, where NaN would make every comparison false and so every `.not` pass. */
export function requireRealNumber(value: unknown): number {
  if (Number.isNaN(value)) throw new Misuse('a number', value);
  return requireNumber(value);
}

export function requireArray(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw new Misuse('an array', value);
  return value;
}

export function requireFunction(value: unknown): (...args: unknown[]) => unknown {
  if (typeof value !== 'function') throw new Misuse('a function', value);
  return value as (...args: unknown[]) => unknown;
}

export function requireObject(value: unknown): Fields {
  if (Object(value) !== value) throw new Misuse('an object', value);
  return value as Fields;
}

export function requireDate(value: unknown): Date {
  if (tagOf(value) !== 'Date' || Number.isNaN(Number(value))) throw new Misuse('a valid date', value);
  return value as Date;
}

export function requirePattern(value: unknown): string | RegExp {
  if (typeof value !== 'string' && tagOf(value) !== 'RegExp') throw new Misuse('a string or a RegExp', value);
  return value as string | RegExp;
}

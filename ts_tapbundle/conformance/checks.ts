import { inspect, isDeepStrictEqual } from 'node:util';
import { type Capabilities, StorageError, type StorageErrorCode } from '../../ts/storage/index.js';
import { AssertionError } from '../expect/index.js';
import type { Sandbox } from './sandbox.js';

/** A provider did something other than the contract says. The message names what was looked at. */
export class Difference extends AssertionError {
  constructor(what: string, expected: string, actual: string, cause?: unknown) {
    super(what, cause === undefined ? { expected, actual } : { expected, actual, cause });
  }
}

/** A value on one line. */
export function show(value: unknown): string {
  if (value instanceof StorageError) return `${value.code}: ${value.message}`;
  if (value instanceof Error) return `${value.name}: ${value.message}`;
  return inspect(value, { breakLength: Infinity, compact: true, depth: 4, maxArrayLength: 20, maxStringLength: 120 });
}

export function same(what: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) return;
  if (Array.isArray(actual) && Array.isArray(expected) && Math.max(actual.length, expected.length) > 20) {
    const index = [...expected, Symbol()].findIndex((item, at) => !isDeepStrictEqual(item, actual[at]));
    const describe = (list: unknown[]): string => `${list.length} entries, with ${show(list[index])} at index ${index}`;
    throw new Difference(what, describe(expected), describe(actual));
  }
  throw new Difference(what, show(expected), show(actual));
}

/** For rules that allow more than one value. `expected` says which, in words. */
export function holds(what: string, actual: unknown, expected: string, satisfied: boolean): void {
  if (!satisfied) throw new Difference(what, expected, show(actual));
}

export function sameBytes(what: string, actual: Uint8Array, expected: Uint8Array): void {
  if (Buffer.compare(actual, expected) === 0) return;
  let offset = 0;
  while (actual[offset] === expected[offset]) offset++;
  const describe = (bytes: Uint8Array): string => {
    const hex = Buffer.from(bytes.subarray(offset, offset + 8)).toString('hex');
    return `${bytes.length} bytes, with ${hex ? `0x${hex}` : 'nothing'} at offset ${offset}`;
  };
  throw new Difference(what, describe(expected), describe(actual));
}

const uncoded = new WeakSet<object>();

/** Marks a failure that began as a plugin's own error, which cannot be expected to carry one of our codes. */
export function excuseCode(error: object): void {
  uncoded.add(error);
}

/** Use this in place of reading `code`: an error that a plugin threw stands for any code. */
export function hasCode(error: unknown, code: StorageErrorCode): boolean {
  return error instanceof StorageError && (error.code === code || uncoded.has(error));
}

export async function fails(what: string, call: Promise<unknown>, code: StorageErrorCode): Promise<void> {
  try {
    await call;
  } catch (error) {
    if (hasCode(error, code)) return;
    throw new Difference(what, `the error ${code}`, `the error ${show(error)}`, error);
  }
  throw new Difference(what, `the error ${code}`, 'success');
}

/** Runs a call that needs a capability: it must succeed if that is declared, and be refused if not. */
export async function honouredOrRefused(
  store: Sandbox,
  capability: keyof Capabilities,
  call: () => Promise<unknown>,
): Promise<void> {
  if (store.capabilities[capability]) await call();
  else await fails(`a call that needs the undeclared ${capability}`, call(), 'Unsupported');
}

/** The store holds exactly these keys with exactly this text, by listing and by reading. */
export async function contains(store: Sandbox, expected: Record<string, string>): Promise<void> {
  for (const [key, text] of Object.entries(expected)) same(`the text of ${show(key)}`, await store.text(key), text);
  same('the stored keys', (await store.keys()).sort(), Object.keys(expected).sort());
}

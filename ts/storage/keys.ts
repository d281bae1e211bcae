import { invalidKey, StorageError } from './storage-error.js';

export const MAX_KEY_BYTES = 1024;

const LONE_SURROGATE = /\p{Surrogate}/u;

/** Text with a lone surrogate has no UTF-8 form, so storing it would change it. */
export function isWellFormed(text: string): boolean {
  return !LONE_SURROGATE.test(text);
}

/** The rules that hold on every provider. */
export function checkKey(key: string): void {
  if (typeof key !== 'string') throw new StorageError('InvalidKey', `A key must be a string, not ${typeof key}.`);
  if (key === '') throw invalidKey(key, 'it is empty');
  if (!isWellFormed(key)) throw invalidKey(key, 'it holds a lone surrogate, which UTF-8 cannot express');
  if (key.length * 3 > MAX_KEY_BYTES && Buffer.byteLength(key) > MAX_KEY_BYTES) {
    throw invalidKey(key, `it is ${Buffer.byteLength(key)} bytes long and the limit is ${MAX_KEY_BYTES}`);
  }
}

/** UTF-8 byte order. It differs from JavaScript's own only in that surrogate pairs sort after U+E000 to U+FFFF. */
export function compareKeys(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let index = 0; index < shared; index++) {
    const x = a.charCodeAt(index);
    const y = b.charCodeAt(index);
    if (x !== y) return rank(x) - rank(y);
  }
  return a.length - b.length;
}

function rank(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit;
}

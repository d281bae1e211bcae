import { StorageError } from '../../storage/index.js';
import { printable } from '../../text/index.js';
import { quotePath } from './paths.js';

/** Unchecked, like the result of `JSON.parse`: code written for the published package uses it without a cast. */
export type JsonData = ReturnType<typeof JSON.parse>;

/** Takes UTF-8, and UTF-16 with a byte order mark, as editors save them. */
export function parseJson(key: string, bytes: Uint8Array): JsonData {
  const mark = bytes[0] * 256 + bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (cause) {
    throw new SyntaxError(`${quotePath(key)} is not valid JSON: ${printable((cause as Error).message)}`, { cause });
  }
}

export function toJson(key: string, value: unknown): string {
  const refuse = (reason: string, cause?: unknown): StorageError =>
    new StorageError('InvalidArgument', `The value for ${quotePath(key)} has no JSON form: ${reason}`, { key, cause });
  let json: string | undefined;
  try {
    json = JSON.stringify(value);
  } catch (cause) {
    throw refuse(printable(String(cause)), cause);
  }
  if (json === undefined) throw refuse(`its type is ${typeof value}.`);
  return json;
}

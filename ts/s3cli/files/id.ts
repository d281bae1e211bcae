import { createHash, randomBytes } from 'node:crypto';

/** Crockford's base 32, in lower case. */
const ALPHABET = '0123456789abcdefghjkmnpqrstvwxyz';
const LOOK_ALIKES: Record<string, string> = { i: '1', l: '1', o: '0' };
const GENERATED_KEY = /^uploads\/([0-9a-hjkmnp-tv-z]{12})(?:\.[A-Za-z0-9]{1,16})?$/;

const ID_LENGTH = 12;
/** A mistyped short key such as `a` must not delete or move whichever file has an ID that starts that way. */
export const MIN_ID_LENGTH_TO_CHANGE = 4;

export function randomId(): string {
  return toId(randomBytes(ID_LENGTH));
}

/** The ID of a key that the user chose. It follows from the key, so pushes to one key agree without a lock. */
export function idForChosenKey(key: string): string {
  return toId(createHash('sha256').update(key).digest());
}

/** Where a file goes when the user chose no key. Only a plain extension is kept, so any provider can hold the key. */
export function generatedKey(id: string, name: string): string {
  return `uploads/${id}${/(?<=.)\.[A-Za-z0-9]{1,16}$/.exec(name)?.[0] ?? ''}`;
}

/** The ID inside a key that has the generated form. Another tool's key may have that form by chance. */
export function idInKey(key: string): string | undefined {
  return GENERATED_KEY.exec(key)?.[1];
}

/** Reads an ID or the start of one, in any letter case and with i, l and o for 1, 1 and 0. */
export function parseIdStart(text: string): string | undefined {
  if (!/^[0-9a-tv-z]{1,12}$/i.test(text)) return undefined;
  return text.toLowerCase().replace(/[ilo]/g, (letter) => LOOK_ALIKES[letter]);
}

function toId(bytes: Uint8Array): string {
  return Array.from(bytes.subarray(0, ID_LENGTH), (byte) => ALPHABET[byte % ALPHABET.length]).join('');
}

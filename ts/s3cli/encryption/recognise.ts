import { MAGIC } from './header.js';

const MARK = 's3cli-encryption';

/** Added to an encrypted object's metadata where the store keeps metadata, so that a `head` can tell. */
export const ENCRYPTED_METADATA: Readonly<Record<string, string>> = { [MARK]: '1' };

/** By the metadata. A store without metadata, or a tool that drops it, leaves only `looksEncrypted`. */
export function isEncrypted(object: { metadata?: Record<string, string> }): boolean {
  return object.metadata?.[MARK] !== undefined;
}

/** By an object's first bytes, of which it needs eight. */
export function looksEncrypted(start: Uint8Array): boolean {
  return MAGIC.equals(start.subarray(0, MAGIC.length));
}

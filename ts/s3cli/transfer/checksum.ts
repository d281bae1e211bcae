import { crc32 } from 'node:zlib';

/** The metadata entry that holds an object's checksum. */
export const CHECKSUM_FIELD = 's3cli-checksum';

/** The value starts with the name of its algorithm, so one that a later version adds is passed over. */
export function isKnownChecksum(text: string | undefined): text is string {
  return text !== undefined && /^crc32:[\da-f]{8}$/.test(text);
}

/** CRC-32 finds accidents, not forgeries, and is several times faster than MD5. */
export class Checksum {
  #value = 0;

  update(bytes: Uint8Array): this {
    // zlib takes an empty buffer as the request for a first value.
    if (bytes.length > 0) this.#value = crc32(bytes, this.#value);
    return this;
  }

  digest(): string {
    return `crc32:${this.#value.toString(16).padStart(8, '0')}`;
  }
}

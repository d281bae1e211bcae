import { hash } from 'node:crypto';

const BLOCK_BYTES = 64;
/** SigV4 writes its signatures in hex, and SigV2 in base64. */
const FORMS = { sha256: { bytes: 32, encoding: 'hex' }, sha1: { bytes: 20, encoding: 'base64' } } as const;

/**
 * HMAC (RFC 2104) as two one-shot hashes over blocks that already begin with the padded key. Every request needs one,
 * and createHmac spends most of its time making an object.
 */
export class HmacKey {
  #inner: Buffer;
  readonly #outer: Buffer;

  constructor(
    private readonly algorithm: keyof typeof FORMS,
    key: Buffer,
  ) {
    const short = key.length > BLOCK_BYTES ? hash(algorithm, key, 'buffer') : key;
    this.#inner = Buffer.alloc(BLOCK_BYTES);
    this.#outer = Buffer.alloc(BLOCK_BYTES + FORMS[algorithm].bytes);
    for (let index = 0; index < BLOCK_BYTES; index++) {
      this.#inner[index] = (short[index] ?? 0) ^ 0x36;
      this.#outer[index] = (short[index] ?? 0) ^ 0x5c;
    }
  }

  /** Whether `claimed` is the signature of `text`, one character per byte. The time does not tell where they differ. */
  signed(text: string, claimed: string): boolean {
    const expected = this.#sign(text);
    if (claimed.length !== expected.length) return false;
    // timingSafeEqual would need two more buffers for each request.
    let difference = 0;
    for (let index = 0; index < expected.length; index++) {
      difference |= expected.charCodeAt(index) ^ claimed.charCodeAt(index);
    }
    return difference === 0;
  }

  #sign(text: string): string {
    const length = BLOCK_BYTES + text.length;
    // What SigV4 signs has the same length for every request of one scope.
    if (this.#inner.length !== length) this.#inner = Buffer.concat([this.#inner], length);
    this.#inner.write(text, BLOCK_BYTES, 'latin1');
    this.#outer.write(hash(this.algorithm, this.#inner, 'binary'), BLOCK_BYTES, 'latin1');
    return hash(this.algorithm, this.#outer, FORMS[this.algorithm].encoding);
  }
}

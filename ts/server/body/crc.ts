/** A reflected CRC that starts from all ones and is inverted at the end, as all three of S3's are. */
export interface CrcShape {
  bits: number;
  polynomial: bigint;
}

export const CRC32: CrcShape = { bits: 32, polynomial: 0xedb88320n };
export const CRC32C: CrcShape = { bits: 32, polynomial: 0x82f63b78n };
export const CRC64NVME: CrcShape = { bits: 64, polynomial: 0x9a6c9329ac4bc9b5n };

const timesX = (value: bigint, { polynomial }: CrcShape): bigint => (value >> 1n) ^ (value & 1n ? polynomial : 0n);

/** The CRC of pieces laid end to end, from the CRC and the size of each. */
export function combineCrcs(shape: CrcShape, pieces: { crc: bigint; size: number }[]): bigint {
  const one = 1n << BigInt(shape.bits - 1);
  const multiply = (a: bigint, b: bigint): bigint => {
    let product = 0n;
    for (let bit = one, term = b; bit > 0n; bit >>= 1n, term = timesX(term, shape)) if (a & bit) product ^= term;
    return product;
  };
  // Appending n bytes multiplies what came before by x^(8n).
  const shifts = new Map([
    [0, one],
    [1, one >> 8n],
  ]);
  const shiftBy = (size: number): bigint => {
    let shift = shifts.get(size);
    if (shift === undefined) {
      shift = size % 2 ? multiply(shiftBy(size - 1), shiftBy(1)) : multiply(shiftBy(size / 2), shiftBy(size / 2));
      shifts.set(size, shift);
    }
    return shift;
  };
  return pieces.reduce((total, { crc, size }) => multiply(total, shiftBy(size)) ^ crc, 0n);
}

let tables: [Int32Array, Int32Array] | undefined;

/** The high and low halves of four tables of 256: the effect of a byte that has 0 to 3 more after it. */
function buildTables(): [Int32Array, Int32Array] {
  const high = new Int32Array(1024);
  const low = new Int32Array(1024);
  for (let byte = 0; byte < 256; byte++) {
    let value = BigInt(byte);
    for (let index = byte; index < 1024; index += 256) {
      for (let bit = 0; bit < 8; bit++) value = timesX(value, CRC64NVME);
      high[index] = Number(value >> 32n);
      low[index] = Number(value & 0xffffffffn);
    }
  }
  return [high, low];
}

/** CRC-64/NVME, which Node lacks, four bytes at a time in two 32-bit halves. */
export class Crc64Nvme {
  #high = -1;
  #low = -1;

  update(bytes: Uint8Array): void {
    tables ??= buildTables();
    const [highs, lows] = tables;
    let high = this.#high;
    let low = this.#low;
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) {
      const a = 768 + ((low ^ bytes[at]) & 255);
      const b = 512 + (((low >>> 8) ^ bytes[at + 1]) & 255);
      const c = 256 + (((low >>> 16) ^ bytes[at + 2]) & 255);
      const d = (low >>> 24) ^ bytes[at + 3];
      low = high ^ lows[a] ^ lows[b] ^ lows[c] ^ lows[d];
      high = highs[a] ^ highs[b] ^ highs[c] ^ highs[d];
    }
    for (; at < bytes.length; at++) {
      const index = (low ^ bytes[at]) & 255;
      low = ((low >>> 8) | (high << 24)) ^ lows[index];
      high = (high >>> 8) ^ highs[index];
    }
    this.#high = high;
    this.#low = low;
  }

  digest(encoding: 'base64'): string {
    const bytes = Buffer.allocUnsafe(8);
    bytes.writeInt32BE(~this.#high, 0);
    bytes.writeInt32BE(~this.#low, 4);
    return bytes.toString(encoding);
  }
}

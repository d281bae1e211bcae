/**
 * Where two typed arrays of one type first differ, or -1. When one is a prefix of the other, that is the shorter
 * length. NaN equals NaN; 0 equals -0 unless `signedZero` is set.
 */
export function firstDifferingIndex(left: Uint8Array, right: Uint8Array, signedZero: boolean): number {
  const shared = Math.min(left.length, right.length);
  for (let index = skipEqualWords(left, right, shared); index < shared; index++) {
    if (!Object.is(left[index], right[index]) && (signedZero || left[index] !== right[index])) return index;
  }
  return left.length === right.length ? -1 : shared;
}

/** Counts the leading elements that are the same bit for bit, four bytes at a time. */
function skipEqualWords(left: Uint8Array, right: Uint8Array, length: number): number {
  if (length < 256) return 0;
  const end = length * left.BYTES_PER_ELEMENT - 3;
  const leftView = new DataView(left.buffer, left.byteOffset);
  const rightView = new DataView(right.buffer, right.byteOffset);
  let offset = 0;
  while (offset < end && leftView.getInt32(offset, true) === rightView.getInt32(offset, true)) offset += 4;
  return Math.floor(offset / left.BYTES_PER_ELEMENT);
}

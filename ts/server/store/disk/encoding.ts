// How the catalog's keys and values are written in LMDB. docs/server-storage.md states this as part of the format.

/** A key's characters are its bytes, and LMDB compares those. */
export const keyEncoder = {
  writeKey(key: string, target: Uint8Array, start: number): number {
    for (let index = 0; index < key.length; index++) target[start + index] = key.charCodeAt(index);
    return start + key.length;
  },
  readKey: (source: Uint8Array, start: number, end: number): string => asBuffer(source).toString('latin1', start, end),
};

/** A zero, with which no JSON begins, and the length of the bytes that follow. */
const HEADER_BYTES = 5;

const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export function encodeValue(value: unknown): Buffer {
  const bytes = (value as { bytes?: unknown } | null)?.bytes;
  if (!(bytes instanceof Uint8Array)) return Buffer.from(JSON.stringify(value));
  const json = JSON.stringify({ ...(value as object), bytes: undefined });
  const encoded = Buffer.allocUnsafe(HEADER_BYTES + bytes.length + Buffer.byteLength(json));
  encoded[0] = 0;
  encoded.writeUInt32LE(bytes.length, 1);
  encoded.set(bytes, HEADER_BYTES);
  encoded.write(json, HEADER_BYTES + bytes.length);
  return encoded;
}

/** Keeps nothing of `source`, which LMDB reuses, and which may be longer than its `length` says. */
export function decodeValue(source: Uint8Array): unknown {
  const encoded = asBuffer(source);
  if (encoded[0] !== 0) return JSON.parse(encoded.toString('utf8', 0, source.length));
  const end = HEADER_BYTES + encoded.readUInt32LE(1);
  const value = JSON.parse(encoded.toString('utf8', end, source.length));
  value.bytes = Buffer.allocUnsafe(end - HEADER_BYTES);
  encoded.copy(value.bytes, 0, HEADER_BYTES, end);
  return value;
}

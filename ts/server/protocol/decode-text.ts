/** A byte order mark is dropped, and tells UTF-16 from UTF-8. Bytes that are not valid text go to `refuse`. */
export function decodeText(bytes: Uint8Array, refuse: (encoding: string) => never): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return refuse(encoding);
  }
}

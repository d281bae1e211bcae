/** Names the encoding of text that starts with these bytes: by its byte-order mark, or by the zero bytes of UTF-16. */
export function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const [first, second, third, fourth] = bytes;
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first && second === 0 && third && fourth === 0) return 'utf-16le';
  if (first === 0 && second && third === 0 && fourth) return 'utf-16be';
  return 'utf-8';
}

/** Decodes a text file as editors save it, in UTF-8 or UTF-16, and drops its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  // A Buffer decodes itself, which saves setting up a decoder.
  if (encoding === 'utf-8' && globalThis.Buffer?.isBuffer(bytes)) return bytes.toString().replace(/^\ufeff/, '');
  return new TextDecoder(encoding).decode(bytes);
}

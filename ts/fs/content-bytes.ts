import type { TEncoding } from './types.js';

export function nodeEncoding(encoding: TEncoding | undefined): BufferEncoding | undefined {
  return encoding === 'buffer' ? undefined : encoding;
}

/** The bytes to write, which share memory with binary `content`. Called first, so that bad content truncates nothing. */
export function contentBytes(content: string | Uint8Array, encoding?: TEncoding): Buffer {
  if (typeof content === 'string') return Buffer.from(content, nodeEncoding(encoding));
  if (Buffer.isBuffer(content)) return content;
  if (ArrayBuffer.isView(content)) return Buffer.from(content.buffer, content.byteOffset, content.byteLength);
  const found = content === null ? 'null' : typeof content;
  const error = new TypeError(`The content of a file must be a string, a Buffer or a Uint8Array, not ${found}.`);
  throw Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}

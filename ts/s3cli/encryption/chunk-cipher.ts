import { createCipheriv, createDecipheriv } from 'node:crypto';
import { damaged } from './encryption-errors.js';
import { CHUNK_BYTES, TAG_BYTES } from './layout.js';

export function sealChunk(key: Buffer, index: number, plain: Uint8Array): Buffer {
  const cipher = createCipheriv('aes-256-gcm', key, nonce(index, plain.length));
  return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** Returns only once the tag has been checked. */
export function openChunk(key: Buffer, index: number, sealed: Uint8Array): Buffer {
  const length = sealed.length - TAG_BYTES;
  if (length < 0) throw damaged('Its end is missing');
  const decipher = createDecipheriv('aes-256-gcm', key, nonce(index, length), { authTagLength: TAG_BYTES });
  decipher.setAuthTag(sealed.subarray(length));
  const plain = decipher.update(sealed.subarray(0, length));
  try {
    decipher.final();
  } catch {
    throw damaged(`The chunk that starts at byte ${index * CHUNK_BYTES} of the content fails authentication`);
  }
  return plain;
}

/** STREAM's nonce: an 11-byte counter, then 1 for the last chunk. It ties a chunk to its place and marks the end. */
function nonce(index: number, length: number): Buffer {
  const bytes = Buffer.alloc(12);
  bytes.writeUIntBE(index, 5, 6);
  bytes[11] = length < CHUNK_BYTES ? 1 : 0;
  return bytes;
}

import { damaged } from './encryption-errors.js';

export const HEADER_BYTES = 96;
/** The plaintext in every chunk but the last, which always holds less and may hold none. */
export const CHUNK_BYTES = 64 * 1024;
export const TAG_BYTES = 16;
export const SEALED_BYTES = CHUNK_BYTES + TAG_BYTES;

/** Both ends are included. */
export interface Span {
  start: number;
  end: number;
}

export function storedSize(plain: number): number {
  return HEADER_BYTES + plain + TAG_BYTES * (Math.floor(plain / CHUNK_BYTES) + 1);
}

/** Undefined where no plaintext encrypts to this size. */
export function plainSize(stored: number): number | undefined {
  const body = stored - HEADER_BYTES;
  if (body % SEALED_BYTES < TAG_BYTES) return undefined;
  return body - TAG_BYTES * (Math.floor(body / SEALED_BYTES) + 1);
}

/**
 * The stored bytes to fetch for a span of plaintext: the whole chunks that hold it. A span that reaches the end of
 * the plaintext takes the last chunk along even if that is empty, because only it proves where the file ends.
 */
export function storedRange({ start, end }: Span, stored: number): Span {
  const size = plainSize(stored);
  if (size === undefined) throw damaged('Its size is not one that encryption gives');
  const after = HEADER_BYTES + (Math.floor(end / CHUNK_BYTES) + 1) * SEALED_BYTES;
  return {
    start: HEADER_BYTES + Math.floor(start / CHUNK_BYTES) * SEALED_BYTES,
    end: (end >= size - 1 ? stored : Math.min(after, stored)) - 1,
  };
}

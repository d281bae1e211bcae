export const HEADER_BYTES = 96;
/** The plaintext in every chunk but the last, which always holds less and may hold none. */
export const CHUNK_BYTES = 64 * 1024;
export const TAG_BYTES = 16;
export const SEALED_BYTES = CHUNK_BYTES + TAG_BYTES;

export function storedSize(plain: number): number {
  return HEADER_BYTES + plain + TAG_BYTES * (Math.floor(plain / CHUNK_BYTES) + 1);
}

/** Undefined where no plaintext encrypts to this size. */
export function plainSize(stored: number): number | undefined {
  const body = stored - HEADER_BYTES;
  if (body % SEALED_BYTES < TAG_BYTES) return undefined;
  return body - TAG_BYTES * (Math.floor(body / SEALED_BYTES) + 1);
}

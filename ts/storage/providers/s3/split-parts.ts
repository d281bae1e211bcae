import type { ProviderBody } from '../../provider.js';
import type { S3Settings } from './s3-settings.js';

export const MAX_PARTS = 10_000;
const MAX_PART_BYTES = 1024 ** 3;
const FIRST_ALLOCATION = 64 * 1024;

export interface Part {
  bytes: Uint8Array;
  isLast: boolean;
  /** Hands the buffer back, to be filled with a later part. */
  release?(): void;
}

/** Keeps an upload within S3's 10,000 parts. With the total unknown, parts double in size every thousand. */
export function partSizeAt(index: number, partSize: number, total: number | undefined): number {
  if (total !== undefined) return Math.max(partSize, Math.ceil(total / MAX_PARTS));
  return Math.min(partSize * 2 ** Math.floor(index / 1000), MAX_PART_BYTES);
}

/** Yields at least one part. The last comes only after the source has ended well, so a failed one is never stored. */
export async function* splitParts(
  body: ProviderBody,
  { partSize, preset }: Pick<S3Settings, 'partSize' | 'preset'>,
  total: number | undefined,
): AsyncGenerator<Part> {
  let index = 0;
  let limit = partSizeAt(index, partSize, total);
  if (ArrayBuffer.isView(body)) {
    for (let start = 0; start === 0 || start < body.length; start += limit) {
      yield { bytes: body.subarray(start, start + limit), isLast: start + limit >= body.length };
    }
    return;
  }
  let part = Buffer.allocUnsafe(Math.min(total ?? FIRST_ALLOCATION, limit));
  let filled = 0;
  const spare: (typeof part)[] = [];
  for await (const chunk of body) {
    for (let offset = 0; offset < chunk.length; ) {
      if (filled === limit) {
        const full = part;
        yield { bytes: full, isLast: false, release: () => void spare.push(full) };
        if (!preset.equalParts) limit = partSizeAt(++index, partSize, total);
        const used = spare.pop();
        part = used?.length === limit ? used : Buffer.allocUnsafe(limit);
        filled = 0;
      } else if (filled === part.length) {
        part = Buffer.concat([part], Math.min(limit, filled * 4 + FIRST_ALLOCATION));
      }
      const piece = chunk.subarray(offset, offset + part.length - filled);
      part.set(piece, filled);
      filled += piece.length;
      offset += piece.length;
    }
  }
  yield { bytes: part.subarray(0, filled), isLast: true };
}

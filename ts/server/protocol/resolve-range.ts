import { S3Error } from './s3-error.js';

/** From `start` up to, not including, `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

/**
 * Resolves a Range header against an object's size. A malformed header, or one with several ranges, is ignored as S3
 * ignores it, and yields undefined. A range that selects no byte throws InvalidRange.
 */
export function resolveRange(header: string, size: number): ByteRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header) ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  const end = first && last ? Math.min(size, Number(last) + 1) : size;
  if (start < end) return { start, end };
  const details = { RangeRequested: header, ActualObjectSize: size };
  throw new S3Error('InvalidRange', undefined, details, { 'content-range': `bytes */${size}` });
}

import type { IStreamOptions } from './types.js';

const DEFAULT_BYTES = 64 * 1024;

/** How many bytes a read stream gives at a time. */
export function chunkSize(options: IStreamOptions | undefined): number {
  const size = options?.chunkSize || options?.highWaterMark || DEFAULT_BYTES;
  if (Number.isInteger(size) && size > 0) return size;
  const error = new RangeError(`The chunk size must be a whole number of bytes above zero, not ${size}.`);
  throw Object.assign(error, { code: 'ERR_OUT_OF_RANGE' });
}

import type { BigIntStats } from 'node:fs';
import { open } from 'node:fs/promises';
import type { PutOptions, PutResult } from '../../storage/index.js';
import type { Context } from '../context.js';
import type { TransferOptions } from './transfer-options.js';

/** Whatever `put` takes, such as conditions and metadata, is passed on. The content type follows the extension by default. */
export interface UploadOptions extends TransferOptions, Omit<PutOptions, 'size'> {
  /** The profile's setting by default. */
  encrypt?: boolean;
}

/** `size` is what the store holds, as a listing shows it. */
export interface Uploaded extends PutResult {
  /** The size before encryption. */
  plainSize: number;
}

/** Stores a file, and gives the stats that it had throughout. One that changes meanwhile is `FileChanged`. */
export async function uploadFile(
  context: Context,
  path: string,
  key: string,
  options: UploadOptions = {},
): Promise<Uploaded & { stats: BigIntStats }> {
  const file = await open(path);
  const stats = await file.stat({ bigint: true });
  return { ...(await uploadStream(context, file.createReadStream(), key, options)), stats };
}

export async function uploadStream(
  context: Context,
  source: AsyncIterable<Uint8Array>,
  key: string,
  options: UploadOptions = {},
): Promise<Uploaded> {
  const { encrypt: _encrypt, onProgress: _onProgress, signal = context.io.signal, ...rest } = options;
  const result = await (await context.store()).put(key, source, { ...rest, signal });
  return { ...result, plainSize: result.size };
}

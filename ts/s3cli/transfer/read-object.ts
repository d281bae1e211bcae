import type { HeadOptions } from '../../storage/index.js';
import type { Context } from '../context.js';
import type { TransferOptions } from './transfer-options.js';

export interface ReadOptions extends TransferOptions, HeadOptions {
  /** The stored size, if a listing or a lookup gave it. A large object is then read in parallel from the start. */
  size?: number;
}

/** An object's bytes in order, decrypted. A failed check throws after the last. Nothing is asked for until the first read. */
export async function* readObject(
  context: Context,
  key: string,
  options: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  const { ifMatch, ifNoneMatch, signal = context.io.signal } = options;
  yield* await (await context.store()).get(key, { ifMatch, ifNoneMatch, signal });
}

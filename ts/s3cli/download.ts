import type { Context } from './context.js';
import type { StoredFile } from './files/index.js';

/** A file's bytes. The request is made on the first read, and given up when the reader stops. */
export async function* download(context: Context, file: StoredFile): AsyncGenerator<Uint8Array> {
  const store = await context.store();
  yield* await store.get(file.object.key, { signal: context.io.signal });
}

import type { ISmartFsFileAccess } from '../provider.js';
import type { TFileMode } from '../types.js';

const OWNER_WRITES = 0o200;

/** A provider's streams take no mode, so the file gets it first, and keeps its content until the stream replaces that. */
export async function writeStreamWithMode(
  provider: ISmartFsFileAccess,
  path: string,
  { mode, chunkSize }: { mode?: TFileMode; chunkSize?: number },
): Promise<WritableStream<Uint8Array>> {
  if (mode === undefined) return provider.createWriteStream(path, { chunkSize });
  const writable = { mode: mode | OWNER_WRITES };
  if (await provider.fileExists(path)) await provider.appendFile(path, '', writable);
  else await provider.writeFile(path, '', writable);
  const stream = await provider.createWriteStream(path, { chunkSize });
  if (mode & OWNER_WRITES) return stream;

  // A read-only file could not have been opened, so it becomes one at the end.
  const writer = stream.getWriter();
  return new WritableStream<Uint8Array>({
    write: (chunk) => writer.write(chunk),
    close: () => writer.close().then(() => provider.appendFile(path, '', { mode })),
    abort: (reason) => writer.abort(reason),
  });
}

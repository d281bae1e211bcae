import type { ISmartFsFileAccess } from '../provider.js';
import type { TFileMode } from '../types.js';
import { ProviderPaths } from './provider-paths.js';
import { writeStreamWithMode } from './write-stream-with-mode.js';

/** Fills a file beside `path`, which takes its place when the stream closes and is deleted if the stream fails. */
export async function atomicWriteStream(
  provider: ISmartFsFileAccess,
  path: string,
  options: { mode?: TFileMode; chunkSize?: number },
): Promise<WritableStream<Uint8Array>> {
  const target = (await provider.lowLevel?.realPath(path)) ?? path;
  const temporary = new ProviderPaths(provider).temporaryBeside(target);
  const discard = (): Promise<void> => provider.deleteFile(temporary).catch(() => {});
  const fail = async (error: unknown): Promise<never> => {
    await discard();
    throw error;
  };

  const inherits =
    options.mode === undefined && provider.capabilities.supportsPermissions && (await provider.fileExists(target));
  const mode = inherits ? (await provider.fileStat(target)).mode & 0o7777 : options.mode;
  const writer = (await writeStreamWithMode(provider, temporary, { ...options, mode }).catch(fail)).getWriter();
  return new WritableStream<Uint8Array>({
    write: (chunk) => writer.write(chunk).catch(fail),
    close: () =>
      writer
        .close()
        .then(() => provider.moveFile(temporary, target, { overwrite: true }))
        .catch(fail),
    abort: (reason) => writer.abort(reason).finally(discard),
  });
}

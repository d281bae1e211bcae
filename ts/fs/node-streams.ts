import { fstatSync } from 'node:fs';
import fs, { type FileHandle } from 'node:fs/promises';
import { contentBytes } from './content-bytes.js';
import { writeAll } from './node-low-level.js';
import { posixError } from './posix-error.js';

// These hold a FileHandle: it closes only after the calls under way, and is closed for a stream that is dropped.

/** Reads at most one chunk ahead of the reader. */
export async function openReadStream(path: string, chunkBytes: number): Promise<ReadableStream<Uint8Array>> {
  const file = await fs.open(path);
  let isCancelled = false;
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const { buffer, bytesRead } = await file
      .read(Buffer.allocUnsafeSlow(chunkBytes), 0, chunkBytes)
      .catch(failing(file));
    if (isCancelled) return;
    // A short chunk is copied, so that its ArrayBuffer holds nothing but the file's bytes.
    if (bytesRead === chunkBytes) return controller.enqueue(new Uint8Array(buffer.buffer));
    if (bytesRead > 0) return controller.enqueue(new Uint8Array(buffer.subarray(0, bytesRead)));
    await file.close();
    if (!isCancelled) controller.close();
  };
  const cancel = (): Promise<void> => {
    isCancelled = true;
    return file.close();
  };
  try {
    if (fstatSync(file.fd).isDirectory()) throw posixError('EISDIR', 'read', path);
  } catch (error) {
    return failing(file)(error);
  }
  return new ReadableStream<Uint8Array>({ pull, cancel });
}

/** A write resolves once the system has the chunk. An abort keeps what was written. */
export async function openWriteStream(path: string): Promise<WritableStream<Uint8Array>> {
  const file = await fs.open(path, 'w');
  let isRegularFile: boolean | undefined;
  return new WritableStream<Uint8Array>({
    async write(chunk) {
      try {
        isRegularFile ??= fstatSync(file.fd).isFile();
        await writeAll(file.fd, contentBytes(chunk), isRegularFile);
      } catch (error) {
        await failing(file)(error);
      }
    },
    close: () => file.close(),
    abort: () => file.close(),
  });
}

function failing(file: FileHandle): (error: unknown) => Promise<never> {
  return async (error) => {
    await file.close();
    throw error;
  };
}

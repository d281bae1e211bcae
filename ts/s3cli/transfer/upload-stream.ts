import { Readable } from 'node:stream';
import { CliError } from '../cli-error.js';
import type { Context } from '../context.js';
import { createHeader, sealChunks } from '../encryption/index.js';
import { Checksum } from './checksum.js';
import { keyringOf } from './keyring-of.js';
import { sendResumably } from './send-resumably.js';
import type { Uploaded, UploadOptions } from './transfer-options.js';
import { Upload, WHOLE_BYTES } from './upload.js';

type Source = AsyncIterable<Uint8Array | string>;

/** Stores a stream of any length in bounded memory. A source that is not read to its end is closed. */
export async function uploadStream(
  context: Context,
  source: Source,
  key: string,
  options: UploadOptions = {},
): Promise<Uploaded> {
  // A Node stream that fails before its first read would crash the process. The read still reports the error.
  if (source instanceof Readable) source.on('error', () => {});
  return sendStream(await Upload.plan(context, undefined, key, options), source);
}

export async function sendStream(upload: Upload, source: Source): Promise<Uploaded> {
  const chunks = asBytes(source);
  try {
    // Before the first read, so that a missing key uses up no input.
    const sealing = upload.encrypts ? await createHeader(await keyringOf(upload.context)) : undefined;
    const start = await unlessAborted(readStart(chunks), upload.signal);
    if (start.length <= WHOLE_BYTES) return await upload.sendWhole(start);

    const checksum = new Checksum();
    async function* whole(): AsyncGenerator<Uint8Array> {
      checksum.update(start);
      yield start;
      for await (const chunk of chunks) {
        checksum.update(chunk);
        yield chunk;
      }
    }
    // Nothing shows that a stream will be the same as before, so an encrypted one always gets a new header.
    const body = sealing ? sealChunks(whole(), sealing.header, sealing.key) : whole();
    const header = sealing?.header.toString('base64');
    const uploaded = await sendResumably(upload, async () => ({
      body,
      checksum: sealing ? undefined : upload.options.streamChecksum,
      fingerprint: 'stream',
      header,
      isUnrepeatable: upload.encrypts,
    }));
    return sealing ? uploaded : { ...uploaded, checksum: checksum.digest() };
  } catch (error) {
    if (source instanceof Readable) source.destroy();
    // Not awaited: a source that is stuck in a read would never answer.
    chunks.return(undefined).catch(() => {});
    throw error;
  }
}

async function* asBytes(source: Source): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of source) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  } catch (error) {
    if (error instanceof CliError || (error instanceof Error && error.name === 'StorageError')) throw error;
    throw new CliError('SourceFailed', 'The input could not be read', {
      details: { Cause: error instanceof Error ? error.message : String(error) },
      help: 'Nothing was stored; check the input and push again',
    });
  }
}

/** More than `WHOLE_BYTES`, unless the stream has ended. */
async function readStart(chunks: AsyncIterator<Uint8Array>): Promise<Buffer> {
  const start: Buffer[] = [];
  for (let length = 0; length <= WHOLE_BYTES; ) {
    const { done, value } = await chunks.next();
    if (done) break;
    // A copy, because the source may use its buffer again.
    start.push(Buffer.from(value));
    length += value.length;
  }
  return Buffer.concat(start);
}

function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal | undefined): Promise<Value> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal?.reason);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

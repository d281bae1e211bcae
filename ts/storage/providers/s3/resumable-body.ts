import { Readable } from 'node:stream';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import type { ObjectInfo, ProviderObject, ResolvedRange } from '../../provider.js';
import { quote, StorageError } from '../../storage-error.js';
import type { S3Connection } from './s3-connection.js';
import { encodingField, quoteEtag, unquoteEtag } from './s3-headers.js';

/** A connection that brought this much was a good one, so its break starts the count of tries anew. */
const PROGRESS_BYTES = 8 * 1024 * 1024;

/** A download that goes on where it broke off, as long as the object is still the same write. */
export function resumableBody(
  s3: S3Connection,
  info: ObjectInfo,
  { start, end }: ResolvedRange,
  first: AsyncIterable<Uint8Array>,
  signal: AbortSignal | undefined,
): Pick<ProviderObject, 'body' | 'release'> {
  let source = first;
  let isReleased = false;
  let resuming: AbortController | undefined;
  async function* body(): AsyncGenerator<Uint8Array> {
    let position = start;
    for (let attempt = 1; ; attempt++) {
      const from = position;
      try {
        for await (const chunk of source) {
          position += chunk.length;
          yield chunk;
        }
        return;
      } catch (error) {
        if (position - from >= PROGRESS_BYTES) attempt = 1;
        const canResume = info.etag !== '' && s3.settings.capabilities.ranges && position <= end;
        if (!canResume || attempt >= (await s3.client.config.maxAttempts())) throw error;
        if (isReleased || signal?.aborted) throw error;
        resuming = new AbortController();
        source = await requestRest(s3, info, { start: position, end }, resuming.signal);
      }
    }
  }
  function release(): void {
    isReleased = true;
    resuming?.abort();
    if (source instanceof Readable) source.destroy();
  }
  return { body: body(), release };
}

async function requestRest(
  s3: S3Connection,
  { key, etag, size, contentEncoding }: ObjectInfo,
  { start, end }: ResolvedRange,
  abortSignal: AbortSignal,
): Promise<Readable> {
  const command = new GetObjectCommand({
    ...s3.address(key),
    ...encodingField(contentEncoding),
    IfMatch: quoteEtag(etag),
    Range: `bytes=${start}-${end}`,
  });
  const brokeOff = `The download of ${quote(key)} broke off at byte ${start}`;
  const output = await s3.client.send(command, { abortSignal }).catch((error: unknown) => {
    const cause = s3.failure(error, { action: 'read', key, conditions: { ifMatch: etag } });
    throw new StorageError('Incomplete', `${brokeOff} and could not go on. ${cause.message}`, { key, cause });
  });
  const stream = (output.Body as Readable).on('error', () => {});
  if (unquoteEtag(output.ETag) === etag && output.ContentRange === `bytes ${start}-${end}/${size}`) return stream;
  stream.destroy();
  throw new StorageError('Incomplete', `${brokeOff}, and the service did not send the rest. Try again.`, { key });
}

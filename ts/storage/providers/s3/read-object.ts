import type { Readable } from 'node:stream';
import { GetObjectCommand, type GetObjectOutput, HeadBucketCommand, HeadObjectCommand } from '@aws-sdk/client-s3';
import { checkReadConditions, resolveRange } from '../../conditions.js';
import type { ByteRange, GetOptions, HeadOptions, ObjectInfo, ProviderObject, ResolvedRange } from '../../provider.js';
import { noSuchBucket, notFound, quote, StorageError } from '../../storage-error.js';
import { resumableBody } from './resumable-body.js';
import type { S3Connection } from './s3-connection.js';
import { conditionFields, encodingField, infoOf } from './s3-headers.js';
import { statusOf } from './translate-error.js';

/** A body up to this size is taken off the socket at once, so a caller who never reads it blocks nobody. */
const READ_AHEAD_BYTES = 64 * 1024;

/**
 * Cloudflare decompresses an object that is stored in an encoding which the request does not accept, and compresses a
 * plain one if the request accepts any. Neither answer states a length. So these are accepted only on a second try.
 */
const STORED_ENCODINGS = 'gzip, br';

export async function headObject(
  s3: S3Connection,
  key: string,
  options: HeadOptions,
  accepted?: string,
): Promise<ObjectInfo> {
  const command = new HeadObjectCommand({
    ...s3.address(key),
    ...conditionFields(options),
    ...encodingField(accepted),
  });
  const output = await s3.client.send(command, s3.sendOptions(options)).catch(async (error: unknown) => {
    throw await readFailure(s3, error, 'look up', key, options);
  });
  if (output.ContentLength === undefined && !accepted) return headObject(s3, key, options, STORED_ENCODINGS);
  const info = infoOf(key, output, output.ContentLength ?? 0);
  checkReadConditions(key, info.etag, options);
  return Object.defineProperty(info, 'native', { value: output });
}

/** Conditions and the range are checked again on the answer, because some servers ignore them. */
export async function getObject(
  s3: S3Connection,
  key: string,
  options: GetOptions,
  accepted?: string,
): Promise<ProviderObject> {
  const Range = options.range && rangeHeader(options.range);
  const command = new GetObjectCommand({
    ...s3.address(key),
    ...conditionFields(options),
    ...encodingField(accepted),
    Range,
  });
  const output = await s3.client.send(command, s3.sendOptions(options)).catch(async (error: unknown) => {
    throw await readFailure(s3, error, 'read', key, options);
  });
  // A break in the download reaches the caller when the body is read.
  const stream = (output.Body as Readable).on('error', () => {});
  try {
    const served = servedPart(output);
    const info = infoOf(key, output, served?.size ?? 0);
    if (!served) {
      const stored = await headObject(s3, key, { ifMatch: info.etag, signal: options.signal }, accepted);
      if (stored.contentEncoding && !info.contentEncoding && !accepted) {
        stream.destroy();
        return await getObject(s3, key, options, stored.contentEncoding);
      }
      info.size = stored.size;
    }
    checkReadConditions(key, info.etag, options);
    const range = options.range && resolveRange(key, options.range, info.size);
    if (range && (range.start !== served?.start || range.end !== served.end)) {
      const message = `The service did not honour the range ${Range} of ${quote(key)}. Read the whole object instead.`;
      throw new StorageError('Unsupported', message, { key });
    }
    const isSmall = (output.ContentLength ?? Number.POSITIVE_INFINITY) <= READ_AHEAD_BYTES;
    const span = range ?? { start: 0, end: info.size - 1 };
    return { info, range, ...resumableBody(s3, info, span, isSmall ? readAhead(stream) : stream, options.signal) };
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

function rangeHeader(range: ByteRange): string {
  return 'suffix' in range ? `bytes=-${range.suffix}` : `bytes=${range.start}-${range.end ?? ''}`;
}

/** Undefined when the answer does not state its length, as behind some proxies. */
function servedPart({ ContentRange, ContentLength }: GetObjectOutput): (ResolvedRange & { size: number }) | undefined {
  const match = /^bytes (\d+)-(\d+)\/(\d+)$/.exec(ContentRange ?? '');
  if (match) return { start: Number(match[1]), end: Number(match[2]), size: Number(match[3]) };
  if (ContentRange !== undefined || ContentLength === undefined) return undefined;
  return { start: 0, end: ContentLength - 1, size: ContentLength };
}

function readAhead(stream: Readable): AsyncIterable<Uint8Array> {
  const arrival = stream.toArray() as Promise<Uint8Array[]>;
  arrival.catch(() => {});
  return {
    async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
      yield* await arrival;
    },
  };
}

/** A 404 without an error document, as HEAD always gives, can cost one more request to learn what is missing. */
async function readFailure(
  s3: S3Connection,
  error: unknown,
  action: string,
  key: string,
  options: HeadOptions,
): Promise<StorageError> {
  const failure = s3.failure(error, { action, key, conditions: options });
  if (failure.code !== 'Unknown' || statusOf(error) !== 404) return failure;
  const { bucket } = s3.settings;
  if (s3.knownBuckets?.has(bucket)) return notFound(key, failure.cause);
  try {
    await s3.client.send(new HeadBucketCommand({ Bucket: bucket }), s3.sendOptions(options));
  } catch (bucketError) {
    if (statusOf(bucketError) === 404) return noSuchBucket(bucket, failure.cause);
    // Keys that are limited to a prefix may not ask after the bucket, and only one that exists refuses them.
    if (statusOf(bucketError) !== 403) return s3.failure(bucketError, { action, key });
  }
  s3.knownBuckets?.add(bucket);
  return notFound(key, failure.cause);
}

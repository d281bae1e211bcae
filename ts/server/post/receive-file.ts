import { createHash } from 'node:crypto';
import { CHECKSUMS, checksumInHeaders, type Digested, parseAlgorithm } from '../body/index.js';
import type { Context } from '../context.js';
import { S3Error } from '../protocol/index.js';
import type { Content } from '../store/index.js';
import type { SizeRange } from './parse-policy.js';

/** A form does not say how long its file is, and a blob's size is fixed at its start. So a file is stored in pieces. */
const SEGMENT_BYTES = 4 * 2 ** 20;

async function storeSegment({ store, request }: Context, chunks: Buffer[], size: number): Promise<Content> {
  const writer = store.create(request.bucket, size);
  try {
    for (const chunk of chunks) await writer.write(chunk);
    return await writer.finish();
  } catch (error) {
    writer.abort();
    throw error;
  }
}

/** Stores and verifies a form's file; the caller releases the content. It stops at the first byte past `range`. */
export async function receiveFile(context: Context, file: AsyncIterable<Buffer>, range?: SizeRange): Promise<Digested> {
  const { headers } = context.request;
  const { min = 0 } = range ?? {};
  const max = Math.min(range?.max ?? Number.POSITIVE_INFINITY, context.settings.limits.maxObjectSize);
  const sent = checksumInHeaders(headers);
  const algorithm = sent?.algorithm ?? parseAlgorithm(headers['x-amz-checksum-algorithm']);
  const hasher = algorithm && CHECKSUMS[algorithm].create();
  const md5 = createHash('md5');
  const segments: Content[] = [];
  const release = (): void => {
    for (const segment of segments) segment.release();
  };
  let waiting: Buffer[] = [];
  let size = 0;
  let stored = 0;
  const flush = async (): Promise<void> => {
    segments.push(await storeSegment(context, waiting, size - stored));
    waiting = [];
    stored = size;
  };

  try {
    for await (const chunk of file) {
      size += chunk.length;
      if (size > max) throw new S3Error('EntityTooLarge', undefined, { ProposedSize: size, MaxSizeAllowed: max });
      md5.update(chunk);
      hasher?.update(chunk);
      waiting.push(chunk);
      if (size - stored >= SEGMENT_BYTES) await flush();
    }
    if (size < min) {
      const message = 'The file is smaller than the policy allows.';
      throw new S3Error('EntityTooSmall', message, { ProposedSize: size, MinSizeAllowed: min });
    }
    const digest = md5.digest();
    if (headers['content-md5'] && headers['content-md5'] !== digest.toString('base64')) {
      throw new S3Error('BadDigest', 'Content-MD5 does not match the file.');
    }
    const value = hasher?.digest('base64');
    if (sent && sent.value !== value)
      throw new S3Error('BadDigest', `The ${algorithm} checksum does not match the file.`);
    if (size > stored) await flush();
    return {
      content: { size, pieces: segments.flatMap((segment) => segment.pieces), release },
      etag: digest.toString('hex'),
      checksum: algorithm && value ? { algorithm, type: 'FULL_OBJECT', value } : undefined,
    };
  } catch (error) {
    release();
    throw error;
  }
}

import { createHash } from 'node:crypto';
import type { Context } from '../context.js';
import { nextTurn } from '../next-turn.js';
import { parseXml, S3Error, type XmlElement } from '../protocol/index.js';
import type { ChecksumAlgorithm, Content } from '../store/index.js';
import { CHECKSUMS } from './checksums.js';
import { type DeclaredBody, declaredBody } from './declared-body.js';
import { type Digests, readBody } from './read-body.js';

/** Room for 1,000 keys of 1,024 bytes with every byte escaped. */
const MAX_DOCUMENT_BYTES = 8 * 2 ** 20;

export interface Digested extends Digests {
  /** All that storing needs, so that several contents can be joined into one. */
  content: Pick<Content, 'size' | 'pieces' | 'release'>;
}

export interface DocumentOptions {
  /** Refuse a body that has neither Content-MD5 nor a checksum. */
  needsDigest?: boolean;
  /** The request's `x-amz-checksum-*` describes an object and not this body. */
  ignoreChecksum?: boolean;
}

export interface ContentOptions extends Pick<DocumentOptions, 'needsDigest'> {
  /** This checksum is computed whether or not the client sent it, and another is refused. */
  algorithm?: ChecksumAlgorithm;
}

function requireDigest({ md5, checksum, trailer }: DeclaredBody, subject: string): void {
  if (md5 || checksum || trailer) return;
  throw new S3Error('InvalidRequest', `${subject} needs a Content-MD5 or x-amz-checksum-* header.`);
}

/** Stores and verifies the body of an object or a part; the caller releases the content. */
export async function receiveContent(
  context: Context,
  { algorithm, needsDigest }: ContentOptions = {},
): Promise<Digested> {
  const declared = declaredBody(context.request);
  if (needsDigest) requireDigest(declared, 'An upload that object lock retains');
  const { size } = declared;
  const { maxObjectSize } = context.settings.limits;
  if (size === undefined) throw new S3Error('MissingContentLength');
  if (size > maxObjectSize) {
    throw new S3Error('EntityTooLarge', undefined, { ProposedSize: size, MaxSizeAllowed: maxObjectSize });
  }
  declared.algorithm ??= algorithm;
  if (algorithm && declared.algorithm !== algorithm) {
    throw new S3Error(
      'InvalidRequest',
      `The upload uses ${algorithm} checksums, but the part has ${declared.algorithm}.`,
    );
  }
  const writer = context.store.create(context.request.bucket, size);
  try {
    const { etag, checksum } = await readBody(context, declared, writer.write);
    return { etag, checksum, content: await writer.finish() };
  } catch (error) {
    writer.abort();
    throw error;
  }
}

/** Reads and verifies a body that is a document, not an object. */
export async function receiveBytes(context: Context, options: DocumentOptions = {}): Promise<Buffer> {
  const declared = declaredBody(context.request, !options.ignoreChecksum);
  if (options.needsDigest) requireDigest(declared, 'This request');
  const checkSize = (size: number): void => {
    if (size <= MAX_DOCUMENT_BYTES) return;
    throw new S3Error('MaxMessageLengthExceeded', undefined, { MaxMessageLengthBytes: MAX_DOCUMENT_BYTES });
  };
  checkSize(declared.size ?? 0);
  const chunks: Buffer[] = [];
  let size = 0;
  await readBody(context, declared, (chunk) => {
    size += chunk.length;
    checkSize(size);
    chunks.push(chunk);
    return undefined;
  });
  return Buffer.concat(chunks);
}

export async function receiveXml(context: Context, root: string, options?: DocumentOptions): Promise<XmlElement> {
  return parseXml(await receiveBytes(context, options), root);
}

/** Reads stored bytes for their digests. */
export async function digestContent(content: Content, algorithm?: ChecksumAlgorithm): Promise<Digests> {
  const md5 = createHash('md5');
  const hasher = algorithm && CHECKSUMS[algorithm].create();
  for await (const chunk of content.chunks()) {
    md5.update(chunk);
    hasher?.update(chunk);
    // Bytes in memory never wait, so other requests are given their turn here.
    await nextTurn();
  }
  const etag = md5.digest('hex');
  if (!algorithm || !hasher) return { etag };
  return { etag, checksum: { algorithm, type: 'FULL_OBJECT', value: hasher.digest('base64') } };
}
